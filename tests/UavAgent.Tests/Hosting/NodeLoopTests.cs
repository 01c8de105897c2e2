using UavAgent.Hosting;

namespace UavAgent.Tests.Hosting;

public class NodeLoopTests
{
    [Fact]
    public async Task Work_Throws_EndsTheLoopAndLeavesNoCallerWaiting()
    {
        var loop = new NodeLoop(() => TimeSpan.FromHours(1));
        var (before, failing, after) =
            (loop.AskAsync(() => 1), loop.DoAsync(() => throw new InvalidOperationException()), loop.AskAsync(() => 2));

        await Assert.ThrowsAsync<InvalidOperationException>(() => loop.RunAsync(CancellationToken.None));

        Assert.Equal(1, await before);
        Assert.All([failing, after, loop.AskAsync(() => 3)], task => Assert.True(task.IsCanceled));
    }
}
