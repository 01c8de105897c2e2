using System.CommandLine;
using UavAgent.Commands;
using UavAgent.Core;

namespace UavAgent.Tests.Commands;

public sealed class DeepRlCommandTests : IDisposable
{
    private readonly StringWriter _output = new();
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task DeepRl_EveryFlag_PrintsTheTablesAndWritesARowForEachRun()
    {
        await RunAsync(
            "--seeds", "1", "--episodes", "10", "--sweeps", "none", "--set", "tuning.deepRl.window=1", "--threads", "2",
            "--csv", _folder["runs.csv"]);

        Assert.Contains("10 episodes", _output.ToString());
        Assert.Contains("mean of the last 1 periods", _output.ToString());
        Assert.Equal(1 + 16, (await File.ReadAllLinesAsync(_folder["runs.csv"])).Length);
    }

    [Theory]
    [InlineData("--episodes", "many", "--episodes: found \"many\"")]
    [InlineData("--sweeps", "users,", "there is no sweep \"\"")]
    [InlineData("--set", "anchors.count=3", "anchors")]
    [InlineData("--set", "tuning.deepRl.transferLimit=3", "--sweeps transfers")]
    [InlineData("--csv", ".", "is not a file's name")]
    public async Task DeepRl_BadFlag_IsBadInputAndPrintsNothing(string flag, string value, string message)
    {
        Assert.Contains(message, (await Assert.ThrowsAsync<BadInputException>(() => RunAsync(flag, value))).Message);
        Assert.Empty(_output.ToString());
    }

    public void Dispose()
    {
        _output.Dispose();
        _folder.Dispose();
    }

    private Task<int> RunAsync(params string[] flags)
    {
        var rows = Enumerable.Range(0, 200).Select(time => $"{time},{time % 7},{time % 9}").Prepend("time,content,user");
        return DeepRlCommand.Create().Parse([_folder.Write("requests.csv", string.Join('\n', rows)), .. flags]).InvokeAsync(
            new InvocationConfiguration
            {
                Output = _output,
                Error = TextWriter.Null,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
    }
}
