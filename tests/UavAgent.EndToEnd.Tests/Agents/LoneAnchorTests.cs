using System.Net;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Agents;

public class LoneAnchorTests
{
    private const string Hit = "uav-agent; hit", FromUplink = "uav-agent; fwd=miss; detail=uplink";

    [Fact]
    public async Task Content_AnyFileName_IsAMissAndThenAHit()
    {
        string[] ids = ["maps/Карта района.pdf", "what?.txt", "100% #1.txt", "a%2Fb", "Case.txt", "case.txt", "دليل/إسعاف.html"];
        await using var bed = new TestBed();
        Array.ForEach(ids, id => bed.Add(id, 1000 + (100_000 * (id.Length % 2))));
        await bed.Add("empty", 0).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();

        foreach (var id in ids.Append("empty"))
        {
            var miss = await anchor.GetAsync(id);
            Assert.Equal(bed[id], miss.Body);
            Assert.Equal(FromUplink, miss.CacheStatus);
            Assert.Equal(Hit, (await anchor.GetAsync(id)).CacheStatus);
        }

        var status = await anchor.StatusAsync();
        Assert.Equal((16, 8, 8), ((int)status["requests"], (int)status["served"]["cache"], (int)status["served"]["uplink"]));
        Assert.Equal(bed.Origin.BytesSent, (long)status["uplinkBytes"]);
        Assert.Null(anchor.Peers);
    }

    [Fact]
    public async Task Miss_WhileTheUplinkIsDown_WaitsSaysSoAndSharesOneDownload()
    {
        await using var bed = await new TestBed().Add("video", 3_000_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        bed.Origin.Down = true;
        var sentBefore = bed.Origin.BytesSent;

        var waiting = Enumerable.Range(0, 10).Select(_ => anchor.GetAsync("video")).ToList();
        await anchor.UntilAsync(status => (int)status["pending"] == 10 && (string)status["uplink"]["state"] == "down");
        bed.Origin.Down = false;

        Assert.All(
            await Task.WhenAll(waiting),
            got => Assert.True(got.CacheStatus == FromUplink && got.Body.SequenceEqual(bed["video"])));
        Assert.Equal(3_000_000, bed.Origin.BytesSent - sentBefore);
    }

    [Fact]
    public async Task Item_LargerThanTheCache_IsHeldUntilCollected()
    {
        await using var bed = await new TestBed().Add("large", 500_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync("""  "capacity": "100KB"  """)).ServingAsync();
        bed.Origin.Down = true;
        var location = await anchor.AskAsync("large", tad: 0);
        bed.Origin.Down = false;

        await anchor.UntilAsync(status => (int)status["served"]["uplink"] == 1 && (int)status["cache"]["heldBytes"] == 500_000);

        Assert.Equal(bed["large"], (await anchor.CollectAsync(location)).Body);
        await anchor.UntilAsync(status => (int)status["cache"]["heldBytes"] == 0 && (int)status["cache"]["items"] == 0);
    }

    [Fact]
    public async Task Twins_ShareABody_AndEvictingOneLeavesTheOther()
    {
        await using var bed = new TestBed().Add("one", 100_000).Add("other", 100_000);
        await bed.Add("twin", bed["one"]).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync("""  "capacity": 2, "policy": "lru"  """)).ServingAsync();

        foreach (var id in (string[])["one", "twin", "other"])
        {
            await anchor.GetAsync(id);
        }

        await anchor.UntilAsync(status => (int)status["cache"]["heldBytes"] == 0);
        var twin = await anchor.GetAsync("twin");
        Assert.True(twin.CacheStatus == Hit && twin.Body.SequenceEqual(bed["one"]));
    }

    [Fact]
    public async Task Library_Changes_NewVersionReplacesTheOldAndAWithdrawnItemGoes()
    {
        await using var bed = await new TestBed().Add("weather", 2000).Add("old", 2000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync("""  "catalogRefreshSeconds": 0.2  """)).ServingAsync();
        await Task.WhenAll(anchor.GetAsync("weather"), anchor.GetAsync("old"));

        File.Delete(bed.Folder["library/old"]);
        await bed.Add("weather", 3000).PublishAsync();

        await Eventually.True(async () => (await anchor.GetAsync("weather")).Body.SequenceEqual(bed["weather"]));
        Assert.Equal(HttpStatusCode.NotFound, (await anchor.Portal.GetAsync("/content/old")).StatusCode);
        await anchor.UntilAsync(status => (int)status["itemsWithdrawn"] == 1 && (int)status["cache"]["bytes"] == 3000);
    }

    [Fact]
    public async Task Healthz_BeforeTheFirstCatalog_Is503()
    {
        await using var bed = await new TestBed().Add("map", 10).PublishAsync();
        bed.Origin.Down = true;
        var anchor = await bed.LoneAnchorAsync();

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await anchor.Admin.GetAsync("/healthz")).StatusCode);
        bed.Origin.Down = false;
        await anchor.ServingAsync();
    }

    [Fact]
    public async Task FlightController_Absent_IsReportedAndContentIsServed()
    {
        await using var bed = await new TestBed().Add("map", 10).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync($"""  "mavlink": "serial:{bed.Folder["unplugged"]}:57600"  """))
            .ServingAsync();

        await anchor.UntilAsync(
            status => status["problems"].AsArray()
                .Any(problem => ((string)problem).StartsWith("Flight controller", StringComparison.Ordinal)));

        Assert.Equal(bed["map"], (await anchor.GetAsync("map")).Body);
    }

    [Fact]
    public async Task SecondAgent_OnTheSameDataFolderOrPort_IsRefusedInOneLine()
    {
        await using var bed = await new TestBed().Add("map", 10).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        string[] run = ["run", "--config", bed.Folder["lone/agent.json"]];

        var sameFolder = await AgentProcess.RunAsync(run);
        var samePort = await AgentProcess.RunAsync(
            [.. run, "--data", bed.Folder["other"], "--listen", anchor.Portal.BaseAddress.Authority]);

        Assert.Equal((1, 1), (sameFolder.Status, samePort.Status));
        Assert.Contains(bed.Folder["lone/data"], Assert.Single(sameFolder.Errors.Trim().Split('\n')), StringComparison.Ordinal);
        Assert.Contains("--listen", samePort.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", samePort.Errors, StringComparison.Ordinal);
        Assert.Equal(bed["map"], (await anchor.GetAsync("map")).Body);
    }
}
