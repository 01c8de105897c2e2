using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Configuration;
using UavAgent.EndToEnd.Tests.Support;
using UavAgent.Hosting;
using UavAgent.Input;

namespace UavAgent.EndToEnd.Tests.Faults;

public class FieldFaultTests
{
    [Fact]
    public async Task Disk_Full_KeepsServingAndSaysWhyItStoresNoMore()
    {
        await using var bed = await new TestBed().Add("held", 200_000).Add("new", 200_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        await anchor.GetAsync("held");
        await anchor.StopAsync();

        anchor = await bed.LoneAnchorAsync("""  "diskReserve": "900TB"  """);

        Assert.Equal(HttpStatusCode.InsufficientStorage, (await anchor.Portal.GetAsync("/content/new")).StatusCode);
        Assert.Equal(bed["held"], (await anchor.GetAsync("held")).Body);
        await anchor.UntilAsync(status => (int)status["served"]["unserved"] == 1 && HasProblem(status, "Store"));
    }

    [Fact]
    public async Task Database_Wrecked_IsRebuiltFromTheBodyFilesWithTheOriginUnreachable()
    {
        await using var bed = await new TestBed().Add("map", 200_000).PublishAsync();
        var anchor = await (await bed.LoneAnchorAsync()).ServingAsync();
        await anchor.GetAsync("map");
        await anchor.StopAsync();
        var databases = Directory.GetFiles(bed.Folder["lone/data"], "*.db", SearchOption.AllDirectories);
        Assert.NotEmpty(databases);
        Array.ForEach(databases, file => File.WriteAllBytes(file, bed["map"]));
        bed.Origin.Down = true;

        anchor = await bed.LoneAnchorAsync();

        Assert.Equal(bed["map"], (await anchor.GetAsync("map")).Body);
    }

    [Fact]
    public async Task BatterySwap_ReplacementWithAnEmptyCard_InheritsAndRefillsFromTheFerryWithNoUplink()
    {
        const string Settings = """  "policy": null, "capacity": 2, "longestEpochSeconds": 0.2  """;
        await using var bed = new TestBed().Add("loved", 100_000).Add("liked", 100_000).Add("stray", 100_000);
        await bed.PublishAsync();
        var anchor = await (await bed.AnchorAsync("a", Settings)).ServingAsync();
        foreach (var id in Enumerable.Repeat("loved", 12).Concat(Enumerable.Repeat("liked", 8)))
        {
            await anchor.GetAsync(id, tad: 0);
        }

        var ferry = await bed.FerryAtAsync(anchor, "a");
        await ferry.UntilAsync(status => (int)status["cache"]["items"] == 2);
        await ferry.StopAsync();
        anchor.Kill();
        Directory.Delete(bed.Folder["a"], recursive: true);
        bed.Origin.Down = true;

        anchor = await bed.AnchorAsync("a", Settings);
        await bed.FerryAtAsync(anchor, "a");

        await anchor.UntilAsync(status => (int)status["cache"]["items"] == 2 && (int)status["requests"] == 0);
        bed.Origin.Down = false;
        await anchor.GetAsync("stray", tad: 0);

        // Only the inherited model knows that these two matter more than what has just been asked for.
        Assert.Equal(
            ["uav-agent; hit", "uav-agent; hit"],
            [(await anchor.GetAsync("loved")).CacheStatus, (await anchor.GetAsync("liked")).CacheStatus]);
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(50)]
    public async Task Clock_JumpsByDecades_NoDeadlineFiresAndNothingExpires(int years)
    {
        await using var bed = await new TestBed().Add("alert", 100).Add("map", 100)
            .PublishAsync($"path,expires\nalert,{DateTimeOffset.UtcNow.AddDays(30):yyyy-MM-dd}\n");
        var clock = new JumpingClock();
        var config = $$"""
            { "name": "a", "origin": "{{bed.Origin.Url}}", "data": "data", "listen": "127.0.0.1:0", "admin": "127.0.0.1:0",
              "peers": { "listen": "127.0.0.1:0" }, "security": { "insecure": true },
              "fleet": { "anchors": [{ "name": "a", "latitude": 0, "longitude": 0, "address": "127.0.0.1:1" }], "ferries": [{ "name": "f" }] } }
            """;
        await using var agent = await Agent.StartAsync(
            AgentOptionsReader.Read(Settings.Load(bed.Folder.Write("a/agent.json", config))), NullLoggerFactory.Instance, clock);
        using var http = new HttpClient { DefaultRequestHeaders = { { "Prefer", "respond-async" } } };
        await Eventually.True(async () => await StatusOfAsync("alert?tad=0") == HttpStatusCode.OK);
        Assert.Equal(HttpStatusCode.Accepted, await StatusOfAsync("map?tad=3600"));

        var readings = clock.Jump(years);
        await Eventually.True(() => clock.Readings > readings + 10);

        Assert.Equal(
            (HttpStatusCode.OK, HttpStatusCode.Accepted), (await StatusOfAsync("alert"), await StatusOfAsync("map?tad=3600")));

        async Task<HttpStatusCode> StatusOfAsync(string path) =>
            (await http.GetAsync($"{agent.Addresses.Portal}/content/{path}")).StatusCode;
    }

    private static bool HasProblem(JsonNode status, string topic) =>
        status["problems"].AsArray().Any(problem => ((string)problem).StartsWith(topic, StringComparison.Ordinal));

    /// <summary>A real monotonic clock, and a date that can be set.</summary>
    private sealed class JumpingClock : TimeProvider
    {
        private int _years, _readings;

        public int Readings => Volatile.Read(ref _readings);

        public int Jump(int years)
        {
            Volatile.Write(ref _years, years);
            return Readings;
        }

        public override DateTimeOffset GetUtcNow()
        {
            Interlocked.Increment(ref _readings);
            return base.GetUtcNow().AddYears(Volatile.Read(ref _years));
        }
    }
}
