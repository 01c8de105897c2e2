namespace UavAgent.Storage.Tests.Bodies;

public sealed class PartialFolderTests : IDisposable
{
    private readonly StoreRig _rig = new(new StoreOptions { MaxPartials = 3, MaxPartialBytes = 300_000 });
    private readonly Sample[] _bodies = [.. Enumerable.Range(1, 4).Select(seed => Sample.Of(Sample.Large, seed))];

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(Sample.Small, 1)]
    [InlineData(Sample.Small, Sample.Small)]
    [InlineData(Sample.Large, 16_384)]
    [InlineData(Sample.Large, 100_001)]
    [InlineData(Sample.Large, Sample.Large)]
    public void OpenWrite_AfterARestart_Resumes(int size, int written)
    {
        var body = Store.PutPart(Sample.Of(size), written);
        _rig.Abandon();

        Assert.False(Store.Bodies.Contains(body.Hash));
        Assert.Equal(written, Store.ResumeOffset(body));
        Store.AssertHolds(Store.Put(body));
        Assert.Equal(0, Store.Health.PartialBytes);
    }

    [Theory]
    [InlineData(Sample.Small)]
    [InlineData(Sample.Large)]
    public void Commit_TornPartial_FailsOnceAndStartsAgain(int size)
    {
        var body = Store.PutPart(Sample.Of(size), 9000);
        _rig.FlipBit($"partials/{body.Hash}.part", 8000);

        Assert.False(Store.TryPut(body));
        Store.AssertHolds(Store.Put(body));
    }

    [Fact]
    public void Restart_AfterWrongBytes_ForgetsThem()
    {
        using var writer = Store.Writer(_bodies[0]);
        writer.Append(_bodies[1].Bytes.AsSpan(0, 50_000));
        writer.Restart();
        writer.Append(_bodies[0].Bytes);

        Assert.True(writer.Commit());
        Store.AssertHolds(_bodies[0]);
    }

    [Fact]
    public void OpenWrite_PartialLongerThanTheBody_StartsAgain()
    {
        var body = Sample.Of(Sample.Small);
        Store.PutPart(body with { Bytes = new byte[Sample.Large] }, Sample.Small + 1);

        Assert.Equal(0, Store.ResumeOffset(body));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(90_000)]
    public void Append_PastTheCountOrTheBytes_EvictsTheLongestIdle(int each)
    {
        Array.ForEach(_bodies[..3], body => Store.PutPart(body, each));
        Store.PutPart(_bodies[0], each + 1);

        Store.PutPart(_bodies[3], each);

        Assert.Equal([each + 1, 0, each, each], _bodies.Select(Store.ResumeOffset));
        Assert.Equal((3 * each) + 1, Directory.GetFiles(_rig.Folder["partials"]).Sum(_rig.SizeOf));
    }

    [Fact]
    public void Append_WhenActiveWritersFillTheRoom_IsRefusedAndEvictsNone()
    {
        using var active = Store.Writer(_bodies[0]);
        active.Append(_bodies[0].Bytes);

        Assert.Contains("Try again", Assert.Throws<IOException>(() => Store.TryPut(_bodies[1])).Message);
        Assert.True(active.Commit());
        Store.Put(_bodies[1]);
    }

    [Fact]
    public void OpenWrite_BodyThatCouldNeverFit_IsRefusedAtOnce() =>
        Assert.Contains("300 KB", Assert.Throws<IOException>(() => Store.Writer(Sample.Of(400_000))).Message);
}
