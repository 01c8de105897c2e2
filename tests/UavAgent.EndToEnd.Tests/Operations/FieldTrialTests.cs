using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Operations;

public class FieldTrialTests
{
    [Fact]
    public async Task Sitl_ShowsTheWholeFleetOnOnePage_AndItsExportReplaysUnderOtherPolicies()
    {
        using var folder = new TempFolder();
        using var sitl = new PageProcess("sitl", "--seconds", "10", "--keep", folder["run"], "--json");
        await sitl.FindPageAsync(sitl.Process.StandardError, "The whole fleet: ");
        var fleet = await sitl.UntilAsync(fleet => fleet["nodes"].AsArray() is { Count: > 1 } nodes
            && nodes.All(node => node["status"] is not null && node["seen"]?["position"] is not null));
        var flown = JsonNode.Parse(await sitl.Process.StandardOutput.ReadToEndAsync().WaitAsync(3 * Eventually.Limit));

        var runs = await ExportAndReplayAsync(folder["run"], folder);

        Assert.True((int)flown["requests"] > 0, await sitl.Rest);
        Assert.All(runs, run => Assert.Equal((int)flown["requests"], (int)run["requests"]));
        var tracks = JsonNode.Parse(File.ReadAllText(folder["out/tracks.geojson"]))["features"].AsArray();
        Assert.Equal(
            fleet["nodes"].AsArray().Select(node => (string)node["name"]).Order(),
            tracks.Select(track => (string)track["properties"]["node"]).Distinct().Order());
    }

    [Fact]
    public async Task Export_WhileAFilledAnchorRunsWithNoOrigin_HasItsHitsAndNoAddress()
    {
        await using var bed = await new TestBed().Add("=cmd.txt", 100).Add("+plus", 200_000).PublishAsync();
        var fill = await AgentProcess.RunAsync("fill", bed.Folder["library"], "--data", bed.Folder["lone/data"]);
        Assert.True(fill.Status == 0, fill.Errors);
        var anchor = await (await bed.LoneAnchorAsync(""" "origin": null, "policy": null """)).ServingAsync();
        foreach (var id in (string[])["=cmd.txt", "+plus", "=cmd.txt"])
        {
            var (body, cacheStatus) = await anchor.GetAsync(id);
            Assert.Equal(bed[id], body);
            Assert.Equal("uav-agent; hit", cacheStatus);
        }

        await Eventually.True(() =>
            Directory.Exists(bed.Folder["lone/data/journal"]) && Journal().Split("\"request\"").Length == 4);
        var runs = await ExportAndReplayAsync(bed.Folder["lone/data"], bed.Folder);

        Assert.All(runs, run => Assert.Equal((3, 200_100), ((int)run["requests"], (int)run["uplinkBytes"])));
        Assert.DoesNotContain("127.0.0.1", Journal());
        Assert.Contains(
            "in use", (await AgentProcess.RunAsync("fill", bed.Folder["library"], "--data", bed.Folder["lone/data"])).Errors);

        string Journal() => string.Concat(Directory.GetFiles(bed.Folder["lone/data/journal"]).Select(File.ReadAllText));
    }

    private static async Task<JsonArray> ExportAndReplayAsync(string data, TempFolder folder)
    {
        var export = await AgentProcess.RunAsync("export", "--data", data, "--out", folder["out"]);
        Assert.True(export.Status == 0, export.Errors);
        var replay = await AgentProcess.RunAsync(
            "simulate", folder["out/scenario.json"], "--requests", folder["out/trace.csv"], "--policy", "lru,fifo", "--json");
        Assert.True(replay.Status == 0, replay.Errors);
        var runs = JsonNode.Parse(replay.Output)["runs"].AsArray();
        Assert.Equal(2, runs.Count);
        return runs;
    }
}
