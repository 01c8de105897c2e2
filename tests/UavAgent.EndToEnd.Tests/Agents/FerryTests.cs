using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Agents;

public class FerryTests
{
    private const string FromFerry = "uav-agent; fwd=miss; detail=ferry";

    [Fact]
    public async Task Ferry_CarriesAnItemToARequestThatWaits_WithNoUplinkBytes()
    {
        await using var bed = await new TestBed().Add("guide", 1_500_000).PublishAsync();
        var (a, b) = (await (await bed.AnchorAsync("a")).ServingAsync(), await (await bed.AnchorAsync("b")).ServingAsync());
        await a.GetAsync("guide", tad: 0);
        var waiting = b.GetAsync("guide", tad: 3600);
        var ferry = await bed.FerryAtAsync(a, "a");
        await ferry.UntilAsync(status => (int)status["cache"]["items"] == 1);
        await ferry.StopAsync();
        var sentBefore = bed.Origin.BytesSent;

        await bed.FerryAtAsync(b, "b");

        var (body, cacheStatus) = await waiting;
        Assert.Equal(bed["guide"], body);
        Assert.Equal((FromFerry, sentBefore), (cacheStatus, bed.Origin.BytesSent));
        await b.UntilAsync(status => (int)status["contacts"] == 1 && (int)status["available"] == 1);
    }

    [Fact]
    public async Task Ferry_AtAnAnchorWhoseCatalogHasRotted_GetsItOnceTheAnchorHasFetchedItAgain()
    {
        await using var bed = await new TestBed().Add("guide", 1000).PublishAsync();
        var a = await (await bed.AnchorAsync("a", """  "catalogRefreshSeconds": 0.2  """)).ServingAsync();
        bed.Origin.Down = true;
        var stored = Directory.GetFiles(bed.Folder["a/data/catalog"]).Single(path => !Path.HasExtension(path));
        File.WriteAllBytes(stored, new byte[new FileInfo(stored).Length]);
        var ferry = await bed.FerryAtAsync(a, "a");
        await a.UntilAsync(status => (int)status["store"]["badBodies"] == 1);
        Assert.Equal(0, (int)(await ferry.StatusAsync())["catalogItems"]);

        bed.Origin.Down = false;

        await ferry.UntilAsync(status => (int)status["catalogItems"] == 1);
    }

    [Fact]
    public async Task Ferry_BringsTheCatalogAndAnUpdatedAlert_ToAnAnchorWithNoUplink()
    {
        const string Metadata = "path,pinned\nalert.txt,yes\n";
        await using var bed = await new TestBed().Add("alert.txt", "Boil water."u8.ToArray()).PublishAsync(Metadata);
        var a = await bed.AnchorAsync("a", """  "catalogRefreshSeconds": 0.2  """);
        var b = await bed.AnchorAsync("b", """  "origin": null  """);
        await CarryAlertAsync();

        await bed.Add("alert.txt", "The water is safe again."u8.ToArray()).PublishAsync(Metadata);

        await CarryAlertAsync();
        Assert.Equal(0, (int)(await b.StatusAsync())["uplinkBytes"]);

        async Task CarryAlertAsync()
        {
            var bytes = bed["alert.txt"].Length;
            await a.UntilAsync(status => (int)status["cache"]["bytes"] == bytes);
            var ferry = await bed.FerryAtAsync(a, "a");
            await ferry.UntilAsync(status => (int)status["cache"]["bytes"] == bytes);
            await ferry.StopAsync();
            ferry = await bed.FerryAtAsync(b, "b");
            await b.UntilAsync(status => (int)status["cache"]["bytes"] == bytes);
            await ferry.StopAsync();
            Assert.Equal(bed["alert.txt"], (await b.GetAsync("alert.txt")).Body);
        }
    }
}
