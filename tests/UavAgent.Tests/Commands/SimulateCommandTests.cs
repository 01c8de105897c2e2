using System.CommandLine;
using System.Text.Json.Nodes;
using UavAgent.Commands;
using UavAgent.Core;
using UavAgent.Policies;

namespace UavAgent.Tests.Commands;

public sealed class SimulateCommandTests : IDisposable
{
    private const string Requests = "time,anchor,content\n0,north,map\n5,north,map\n";

    private readonly StringWriter _output = new();
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task Simulate_EveryFlag_PrintsOneJsonDocumentAndWritesBothFiles()
    {
        await SimulateAsync(
            "--set", "ferries.count=0,2", "fedmab-paper", "--policy", "lru,LFU", "--seed", "5", "--seeds", "2", "--hours", "0.1",
            "--set", "contents.count=50", "--json", "--csv", _folder["runs.csv"], "--report", _folder["report.html"]);

        var runs = JsonNode.Parse(_output.ToString())["runs"].AsArray();
        Assert.Equal(
            ["0 lru 5", "0 lru 6", "0 lfu 5", "0 lfu 6", "2 lru 5", "2 lru 6", "2 lfu 5", "2 lfu 6"],
            runs.Select(run => $"{run["set"]["ferries.count"]} {run["policy"]} {run["seed"]}"));
        Assert.All(runs, run => Assert.Equal((long)run["requests"], run["served"].AsObject().Sum(source => (long)source.Value)));
        Assert.Equal(1 + 8, (await File.ReadAllLinesAsync(_folder["runs.csv"])).Length);
        Assert.Contains("The effect of ferries.count", await File.ReadAllTextAsync(_folder["report.html"]));
    }

    [Fact]
    public async Task Simulate_ScenarioFileAndRequests_PrintsATableForTheDefaultPolicy()
    {
        var scenario = _folder.Write("camp.json", """{ "anchors": { "count": 1 }, "ferries": { "count": 0 } }""");

        await SimulateAsync(scenario, "--requests", _folder.Write("requests.csv", Requests));

        Assert.Matches($@"\n{PolicyRegistry.Default} +[01]\.\d{{3}} ", _output.ToString());
    }

    [Theory]
    [InlineData("--seeds", "0", "--seeds: found \"0\"")]
    [InlineData("--seed", "one", "--seed: found \"one\"")]
    [InlineData("--hours", "-3", "--hours: hours: found \"-3\"")]
    [InlineData("--requests", "no-such-file.csv", "there is no such file")]
    [InlineData("--csv", "no-such-folder/runs.csv", "in a missing folder")]
    [InlineData("--report", ".", "is not a file's name")]
    public async Task Simulate_BadFlag_IsBadInputAndPrintsNothing(string flag, string value, string message)
    {
        var error = await Assert.ThrowsAsync<BadInputException>(() => SimulateAsync("single-cache", flag, value));

        Assert.Contains(message, error.Message);
        Assert.Empty(_output.ToString());
    }

    [Fact]
    public async Task Simulate_OutputNamedAsTheRequestsFile_IsRefusedAndLeavesIt()
    {
        var requests = _folder.Write("requests.csv", Requests);

        await Assert.ThrowsAsync<BadInputException>(
            () => SimulateAsync("single-cache", "--requests", requests, "--csv", requests));

        Assert.Equal(Requests, await File.ReadAllTextAsync(requests));
    }

    public void Dispose()
    {
        _output.Dispose();
        _folder.Dispose();
    }

    private Task<int> SimulateAsync(params string[] arguments) => SimulateCommand.Create().Parse(arguments).InvokeAsync(
        new InvocationConfiguration
        {
            Output = _output,
            Error = TextWriter.Null,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
}
