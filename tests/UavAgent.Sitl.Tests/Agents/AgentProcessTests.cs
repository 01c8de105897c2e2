using UavAgent.Core;
using UavAgent.Sitl.Agents;

namespace UavAgent.Sitl.Tests.Agents;

public sealed class AgentProcessTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly HttpClient _http = new();

    public void Dispose()
    {
        _http.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(0, typeof(RunFailedException))]
    [InlineData(1, typeof(RunFailedException))]
    [InlineData(2, typeof(BadInputException))]
    public async Task PollAsync_AgentExitedUnasked_FailsWithItsLog(int status, Type expected)
    {
        using var agent = Start($"echo last words >&2; exit {status}");
        Exception error = null;

        await Eventually.True(async () => (error = await Record.ExceptionAsync(() => agent.PollAsync(default))) is not null);

        Assert.IsType(expected, error);
        Assert.Equal($"Agent a1 exited with status {status}. Its log ends:\n  last words", error.Message);
    }

    [Fact]
    public async Task StopAsync_ThenStart_ClosesItsInputAndAppendsToOneLog()
    {
        using var agent = Start("cat; echo saved");

        await agent.StopAsync();
        await agent.PollAsync(default);
        agent.Start();
        await agent.StopAsync();

        Assert.Equal(["saved", "saved"], File.ReadAllLines(_folder["agent.log"]));
    }

    [Fact]
    public async Task StopAsync_AgentFailsAsItStops_FailsTheRun()
    {
        using var agent = Start("cat; echo disk full; exit 1");

        Assert.Contains("disk full", (await Assert.ThrowsAsync<RunFailedException>(agent.StopAsync)).Message);
    }

    [Theory]
    [InlineData("/usr/lib/dotnet/dotnet", "/opt/uav-agent.dll run --config c.json")]
    [InlineData("/usr/bin/uav-agent", "run --config c.json")]
    public void Run_AnyInstall_StartsTheSameProgram(string process, string arguments)
    {
        var start = AgentProgram.From(process, "/opt/uav-agent.dll").Run("c.json");

        Assert.Equal((process, arguments), (start.FileName, string.Join(' ', start.ArgumentList)));
    }

    private AgentProcess Start(string script)
    {
        var agent = new AgentProcess("a1", _folder.Path, new AgentProgram(Needs.Program("sh"), ["-c", script]), _http);
        _folder.Write("agent.json", "{}");
        agent.Configure([]);
        agent.Start();
        return agent;
    }
}
