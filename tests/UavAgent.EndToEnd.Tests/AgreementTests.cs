using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests;

/// <summary>The same requests through real agents and through the simulator.</summary>
public class AgreementTests
{
    /// <summary>
    /// In shares of all requests. The replay has instant links and an even timetable whose phase is not the flight's, so its
    /// ferries meet other requests than the real ones did.
    /// </summary>
    private const double Tolerance = 0.06;

    [Theory]
    [InlineData("lru")]
    [InlineData("fedmab-plus")]
    public async Task LoneAnchor_AgreesExactly(string policy)
    {
        var (random, ids) = (new Random(1), Enumerable.Range(0, 40).Select(item => $"{item:00}").ToList());
        var trace = Enumerable.Range(0, 300).Select(_ => ids[(int)(Math.Pow(random.NextDouble(), 3) * ids.Count)]).ToList();
        await using var bed = new TestBed();
        trace.Distinct().ToList().ForEach(id => bed.Add(id, 1000));
        var anchor = await (await (await bed.PublishAsync()).LoneAnchorAsync($"""  "policy": "{policy}", "capacity": 8  """))
            .ServingAsync();
        foreach (var id in trace)
        {
            await anchor.GetAsync(id, tad: 0);
            await anchor.UntilAsync(status => (int)status["cache"]["heldBytes"] == 0);
        }

        var file = bed.Folder.Write(
            "trace.csv", $"time,anchor,content,bytes\n{string.Concat(trace.Select((id, at) => $"{at},0,{id},1000\n"))}");
        var simulated = await SimulateAsync("single-cache", file, policy, "--set", "anchors.capacity=8");

        Assert.InRange((int)simulated["served"]["cache"], 100, 200);
        Assert.Equal(simulated["served"].ToJsonString(), (await anchor.StatusAsync())["served"].ToJsonString());
    }

    [Fact]
    public async Task Fleet_AgreesWithinTheTolerance()
    {
        using var folder = new TempFolder();
        var (status, output, errors) = await AgentProcess.RunAsync(
            "sitl", "--seconds", "45", "--policy", "fedmab-plus", "--set", "demand.requestsPerSecond=8",
            "--keep", folder["run"], "--json");
        Assert.True(status == 0, errors);
        Assert.Equal(0, (await AgentProcess.RunAsync("export", "--data", folder["run"], "--out", folder["out"])).Status);

        var (flown, simulated) =
            (JsonNode.Parse(output), await SimulateAsync(folder["out/scenario.json"], folder["out/trace.csv"], "fedmab-plus"));

        TestContext.Current.TestOutputHelper.WriteLine(
            $"Flown {flown["served"].ToJsonString()}, simulated {simulated["served"].ToJsonString()}");
        Assert.Equal((double)simulated["availability"], (double)flown["availability"], Tolerance);
        foreach (var source in (string[])["cache", "ferry", "uplink"])
        {
            Assert.True(ShareOf(flown, source) > 0 && ShareOf(simulated, source) > 0, source);
            Assert.Equal(ShareOf(simulated, source), ShareOf(flown, source), Tolerance);
        }

        static double ShareOf(JsonNode run, string source) => (double)run["served"][source] / (double)run["requests"];
    }

    private static async Task<JsonNode> SimulateAsync(string scenario, string trace, string policy, params string[] flags)
    {
        var (status, output, errors) = await AgentProcess.RunAsync(
            ["simulate", scenario, "--requests", trace, "--policy", policy, "--json", .. flags]);
        Assert.True(status == 0, errors);
        return JsonNode.Parse(output)["runs"][0];
    }
}
