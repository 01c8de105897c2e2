using System.Diagnostics;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests;

/// <summary>
/// Whole fleets. Each run is far longer than it needs to be, and is interrupted once its progress shows the outcome.
/// </summary>
public sealed class SitlTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Sitl_OwnFilesThroughFaults_ServesFromEverySourceAndLeavesNothingBehind()
    {
        var random = new Random(1);
        string[] names =
            ["empty", "карты/мост?.png", "100% #1.txt", .. Enumerable.Range(0, 27).Select(number => $"guides/{number}.bin")];
        Array.ForEach(names, name =>
            _folder.Write($"content/{name}", random.GetItems<byte>([1, 2, 3], name == "empty" ? 0 : random.Next(200_000))));
        var scenario = _folder.Write("scenario.json", """
            {
              "anchors": { "count": 2 },
              "ferries": { "count": 1, "hoverSeconds": 4, "transitSeconds": 3 },
              "demand": { "tadSeconds": 2 },
              "events": [
                { "atSeconds": 0, "kind": "kill", "node": "a2", "forSeconds": 1 },
                { "atSeconds": 1, "kind": "uplinkOutage", "forSeconds": 2 },
                { "atSeconds": 3, "kind": "libraryUpdate" }]
            }
            """);
        using var run = new SitlRun(_folder, scenario, "--content", _folder["content"]);

        await run.UntilAsync(@"cache [1-9]\d*, ferry [1-9]\d*, uplink [1-9].* rounds [1-9]");
        var children = run.Children();
        var summary = await run.InterruptAsync();

        var served = summary["served"].AsObject().ToDictionary(source => source.Key, source => (int)source.Value);
        Assert.Equal(["cache", "neighbour", "ferry", "uplink", "unserved"], served.Keys);
        Assert.Equal((int)summary["requests"], served.Values.Sum());
        Assert.Equal(("emulator", 0), ((string)summary["autopilot"], (int)summary["corrupt"]));
        Assert.All(
            ["contacts", "federationRounds", "availability", "uplinkBytes"], key => Assert.True((double)summary[key] > 0, key));
        Assert.Equal(3, children.Length);
        Assert.DoesNotContain(children, SitlRun.IsAlive);
        Assert.Empty(Directory.GetFileSystemEntries(run.TemporaryFolder));
    }

    [Fact]
    public async Task Sitl_LongDeadlinesAndAnAnchorWithNoUplink_ShowsWantsHomesAndTheUpdatedAlert()
    {
        var scenario = _folder.Write("scenario.json", """
            {
              "contents": { "count": 100, "bytes": 5000, "alert": true },
              "anchors": { "count": 2, "withoutUplink": ["a2"] },
              "ferries": { "count": 1, "hoverSeconds": 3, "transitSeconds": 3 },
              "demand": { "requestsPerSecond": 2, "tadSeconds": 20 },
              "events": [{ "atSeconds": 12, "kind": "libraryUpdate" }]
            }
            """);
        using var run = new SitlRun(_folder, scenario);

        await run.UntilAsync(@"wants answered [1-9]\d*, items at their home [1-9]\d*; alert 2 at a1, a2");

        Assert.Equal(0, (int)(await run.InterruptAsync())["corrupt"]);
    }

    [Fact]
    public async Task Sitl_ToItsEnd_SummarisesInWordsAndKeepsTheLogs()
    {
        var (status, output, errors) = await AgentProcess.RunAsync(
            "sitl", "--seconds", "2", "--set", "anchors.count=1", "--set", "ferries.count=0", "--set", "speedup=40", "--keep",
            _folder["kept"]);

        Assert.True(status == 0, errors);
        Assert.Matches(@"Availability +Uplink bytes\na1 +[1-9]", output.ReplaceLineEndings("\n"));
        Assert.Contains("a1: portal http://127.0.0.1:", errors);
        Assert.Contains("Stopped", File.ReadAllText(_folder["kept/nodes/a1/agent.log"]));
    }

    [Theory]
    [InlineData("emulator")]
    [InlineData("ardupilot")]
    public async Task Sitl_Killed_TakesItsChildrenWithIt(string autopilot)
    {
        string[] flags = autopilot == "ardupilot" ? ["--ardupilot", ArduPilot()] : [];
        using var run =
            new SitlRun(_folder, ["--set", "anchors.count=1", "--set", "ferries.count=1", "--set", "speedup=40", .. flags]);
        await run.UntilAsync("^Flying");
        var children = run.Children();

        run.Kill();

        Assert.Equal(2 + flags.Length, children.Length);
        await Eventually.True(() => !children.Any(SitlRun.IsAlive));
    }

    [Fact]
    public async Task Sitl_AnAgentDies_FailsWithItsLog()
    {
        using var run = new SitlRun(_folder, "--set", "anchors.count=1", "--set", "ferries.count=0");
        await run.UntilAsync("^Waiting for a fix");

        using var agent = Process.GetProcessById(Assert.Single(run.Children()));
        agent.Kill();

        Assert.Equal(1, await run.EndAsync());
        Assert.Matches(@"(?s)Agent a1 exited with status 137.*Anchor a1 is running", run.Progress);
    }

    [Fact]
    public async Task Sitl_OnArduCopter_FerriesContent()
    {
        using var run = new SitlRun(_folder, "--ardupilot", ArduPilot(), "--set", "anchors.count=2", "--set", "ferries.count=1");

        await run.UntilAsync(@"ferry [1-9].* contacts [2-9]");
        var summary = await run.InterruptAsync();

        Assert.Equal(("ardupilot", 0), ((string)summary["autopilot"], (int)summary["corrupt"]));
    }

    [Theory]
    [InlineData("--seconds", "0", "--seconds")]
    [InlineData("--content", "absent", "is not a folder")]
    [InlineData("--ardupilot", "absent", "is not a file")]
    [InlineData("--policy", "lruu", "Did you mean")]
    public async Task Sitl_BadInput_SaysWhyAndExitsWithTwo(string flag, string value, string expected)
    {
        var (status, output, errors) = await AgentProcess.RunAsync("sitl", flag, value);

        Assert.Equal((2, ""), (status, output));
        Assert.Contains(expected, errors);
    }

    private static string ArduPilot()
    {
        var binary = Environment.GetEnvironmentVariable("ARDUPILOT_SITL");
        Assert.SkipWhen(string.IsNullOrEmpty(binary), "Set ARDUPILOT_SITL to an ArduCopter SITL binary.");
        return binary;
    }
}
