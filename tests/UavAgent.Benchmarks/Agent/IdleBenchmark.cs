using System.Diagnostics;
using UavAgent.EndToEnd.Tests.Support;
using UavAgent.Mavlink.Missions;
using UavAgent.Sitl.Emulator;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Benchmarks.Agent;

internal sealed class IdleBenchmark : IBenchmark
{
    private static readonly TimeSpan Settle = TimeSpan.FromSeconds(45), Window = TimeSpan.FromSeconds(30);

    public string Name => "idle";

    public string Summary => "CPU of an anchor that has no requests, with telemetry flowing from the emulator over a serial pty";

    public async Task RunAsync(TextWriter output)
    {
        await using var origin = new BenchOrigin();
        origin.AddFile("map", 1000);
        using var autopilot = new EmulatedAutopilot(
            new VehiclePlan("idle", 1, [MissionItem.Home(-35.36, 149.16)], Speedup: 1, TimeSpan.FromHours(1)),
            TimeProvider.System);
        using var land = new CancellationTokenSource();
        var flying = autopilot.RunAsync(land.Token);
        using var cable = Process.Start(
            Needs.Program("socat"), [$"pty,raw,echo=0,link={origin.Folder["tty"]}", $"tcp:127.0.0.1:{autopilot.Port}"]);
        try
        {
            using var anchor = await origin.StartAnchorAsync($"""  "mavlink": "serial:{origin.Folder["tty"]}:921600"  """);
            output.WriteLine($"Idle  {await ShareOfACoreAsync(anchor):0.0%} of a core  target <= 2%");
        }
        finally
        {
            cable.Kill();
            await land.CancelAsync();
            await flying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task<double> ShareOfACoreAsync(AgentProcess anchor)
    {
        await Task.Delay(Settle);
        using var process = Process.GetProcessById(anchor.Id);
        var before = process.TotalProcessorTime;
        await Task.Delay(Window);
        process.Refresh();
        var share = (process.TotalProcessorTime - before) / Window;
        Assert.True((await anchor.StatusAsync())["vehicle"]["latitude"] is not null, "No telemetry was flowing.");
        return share;
    }
}
