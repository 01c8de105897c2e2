using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Agents;

public class NeighbourTests
{
    [Fact]
    public async Task Anchor_WithNoUplink_GetsCatalogItemsAndAnUplinkFromTwoHopsAway_AndOutlivesTheirLoss()
    {
        await using var bed = await new TestBed().Add("held", 700_000).Add("fresh", 300_000).Add("later", 100).PublishAsync();
        var c = await (await bed.NeighbourAsync("c", next: null)).ServingAsync();
        await c.GetAsync("held");
        var b = await bed.NeighbourAsync("b", c, """  "origin": null  """);
        var a = await bed.NeighbourAsync("a", b, """  "origin": null  """);
        await a.UntilAsync(status => status["cluster"].AsArray().Count == 2);

        var (held, fresh) = (await a.GetAsync("held"), await a.GetAsync("fresh"));

        Assert.Equal(bed["held"], held.Body);
        Assert.Equal(bed["fresh"], fresh.Body);
        Assert.Equal(
            ("uav-agent; fwd=miss; detail=neighbour", "uav-agent; fwd=miss; detail=uplink"),
            (held.CacheStatus, fresh.CacheStatus));
        await b.UntilAsync(status => (int)status["cache"]["items"] == 0 && (int)status["cache"]["heldBytes"] == 0);

        c.Kill();
        var location = await a.AskAsync("later", tad: 0);
        await a.UntilAsync(status => status["cluster"].AsArray().Count == 1 && (int)status["pending"] == 1);
        await bed.NeighbourAsync("c", next: null, $$"""  "peers": { "listen": "{{c.Peers}}" }  """);
        Assert.Equal(bed["later"], (await a.CollectAsync(location)).Body);
    }
}
