using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.EndToEnd.Tests.Support;
using UavAgent.Storage;

namespace UavAgent.EndToEnd.Tests.Agents;

public class RestartTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Restart_WithTheOriginUnreachable_KeepsCacheLearningAndPendingRequests(bool killed)
    {
        await using var bed = await new TestBed().Add("small", 100).Add("large", 200_000).Add("late", 100).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync("""  "capacity": 2  """)).ServingAsync();
        foreach (var id in (string[])["small", "small", "large", "large"])
        {
            await anchor.GetAsync(id);
        }

        bed.Origin.Down = true;
        var location = await anchor.AskAsync("late", tad: 600);
        if (killed)
        {
            var asked = (double)(await anchor.StatusAsync())["uptimeSeconds"];
            await anchor.UntilAsync(status => (double?)status["savedAtSeconds"] > asked + 0.1);
            anchor.Kill();
        }
        else
        {
            Assert.Equal(0, await anchor.StopAsync());
        }

        anchor = await bed.LoneAnchorAsync("""  "capacity": 2  """);

        (await anchor.Admin.GetAsync("/healthz")).EnsureSuccessStatusCode();
        var status = await anchor.StatusAsync();
        Assert.Equal((4, 1, 2), ((int)status["requests"], (int)status["pending"], (int)status["cache"]["items"]));
        bed.Origin.Down = false;
        Assert.Equal(bed["late"], (await anchor.CollectAsync(location)).Body);

        // Had the counts been lost, "late" would have displaced one of these.
        bed.Origin.Down = true;
        Assert.Equal(bed["small"], (await anchor.GetAsync("small")).Body);
        Assert.Equal(bed["large"], (await anchor.GetAsync("large")).Body);
    }

    [Fact]
    public async Task Restart_WithAGarbledState_ServesTheBodiesThatItHas()
    {
        await using var bed = await new TestBed().Add("map", 200_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        await anchor.GetAsync("map");
        await anchor.StopAsync();
        using (var store = NodeStore.Open(bed.Folder["lone/data"], new StoreOptions(), NullLogger.Instance))
        {
            store.SaveState(store.LoadState().AsSpan(..^9));
        }

        bed.Origin.Down = true;
        anchor = await bed.LoneAnchorAsync();

        Assert.Equal("uav-agent; hit", (await anchor.GetAsync("map")).CacheStatus);
        await Eventually.True(() => anchor.Log.Contains("stored state cannot be used", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Body_DamagedOnTheCard_IsNeverServedAndIsFetchedAgain()
    {
        await using var bed = await new TestBed().Add("map", 200_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        await anchor.GetAsync("map");
        await anchor.StopAsync();
        var file = Directory.GetFiles(
            bed.Folder["lone/data"], $"{Core.Library.ContentHash.Of(bed["map"])}", SearchOption.AllDirectories).Single();
        var damaged = File.ReadAllBytes(file);
        damaged[150_000] ^= 1;
        File.WriteAllBytes(file, damaged);
        anchor = await bed.LoneAnchorAsync();

        byte[] served = null;
        await Eventually.True(
            async () => await Record.ExceptionAsync(async () => served = (await anchor.GetAsync("map")).Body) is null);

        Assert.Equal(bed["map"], served);
    }
}
