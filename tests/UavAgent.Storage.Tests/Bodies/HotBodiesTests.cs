using UavAgent.Storage.Bodies;

namespace UavAgent.Storage.Tests.Bodies;

public sealed class HotBodiesTests
{
    [Fact]
    public void Add_ScanOfManyBodies_StaysBoundedAndKeepsWhatIsHit()
    {
        var hot = new HotBodies(10_500);
        var bodies = Enumerable.Range(0, 100).Select(_ => new Body(default, 1000)).ToList();
        foreach (var body in bodies)
        {
            hot.Add(body, new byte[1000]);
            Assert.NotNull(HotBodies.Find(bodies[0]));
        }

        Assert.Equal(9, bodies.Count(body => body.Cached is not null));
    }
}
