using System.Diagnostics;
using UavAgent.Core;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Library;
using UavAgent.Sitl.Reporting;
using UavAgent.Sitl.Scenarios;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl;

/// <param name="Content">A folder to serve instead of generated files. It is only read.</param>
/// <param name="ArduPilot">An ArduCopter SITL binary to fly instead of the emulator.</param>
/// <param name="Keep">A folder in which to leave the nodes' data and logs.</param>
internal sealed record HarnessOptions(AgentProgram Agent, string? Content = null, string? ArduPilot = null, string? Keep = null);

/// <summary>
/// Runs a scenario: starts the agents, powers the vehicles, lets the users in once all are airborne, waits for their last
/// requests, and stops everything. One loop watches the agents, plays the events and reports, so nothing here needs a lock.
/// </summary>
internal sealed class Harness(Scenario scenario, SimulatedOrigin library, Fleet fleet, IProgressView view)
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan TimeToStart = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan SimulatedTimeToTakeOff = TimeSpan.FromMinutes(5);

    private readonly List<Task> _vehicles = [];
    private readonly Dictionary<Drone, AgentAddresses> _announced = [];
    private readonly Dictionary<Drone, TimeSpan> _clocks = [];
    private readonly ClusterDiary _diary = new();
    private readonly Stopwatch _flown = new();
    private TimeSpan _simulated;

    /// <returns>The summary. If cancelled while users were active, it covers the time until then and is not Completed.</returns>
    public static async Task<Summary> RunAsync(
        Scenario scenario, HarnessOptions options, IProgressView view, CancellationToken cancellation)
    {
        using var workspace = options.Keep is { } keep ? Workspace.Kept(keep) : Workspace.Temporary(Path.GetTempPath());
        ScenarioBundles.Write(scenario, workspace);
        view.Note(options.Content is null ? "Generating the library." : $"Cataloguing {options.Content}.");
        await using var library =
            await SimulatedOrigin.CreateAsync(scenario, options.Content, workspace, view.Note, cancellation);
        await using var fleet = new Fleet();
        fleet.Assemble(scenario, options, library, workspace);

        var harness = new Harness(scenario, library, fleet, view);
        var completed = await harness.FlyAsync(new Timeline(scenario.Events, fleet.Nodes, library), cancellation);
        var autopilot = options.ArduPilot is null ? "emulator" : "ardupilot";
        return new Summary(autopilot, scenario.Name, completed, harness.Snapshot("Ended"), harness.Speedup(), library.Version);
    }

    private async Task<bool> FlyAsync(Timeline timeline, CancellationToken cancellation)
    {
        using var power = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            await StartAgentsAsync(cancellation);
            _vehicles.AddRange(fleet.Nodes.Select(node => node.Autopilot.RunAsync(power.Token)));
            await TakeOffAsync(cancellation);
            await ServeAsync(timeline, cancellation);
            await StopAgentsAsync();
            return true;
        }
        catch (OperationCanceledException) when (_flown.Elapsed > TimeSpan.Zero)
        {
            await StopAgentsAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return false;
        }
        finally
        {
            await power.CancelAsync();
            await Task.WhenAll(_vehicles).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private Task StartAgentsAsync(CancellationToken cancellation)
    {
        foreach (var node in fleet.Nodes)
        {
            node.Agent.Start();
        }

        return AwaitAllAsync(
            "Starting the agents",
            node => node.Agent.Status is { } status && (status.CatalogVersion > 0 || !node.HasUplink),
            TimeToStart,
            node => $"Agent {node.Name} {(node.Agent.Status is null ? "did not answer" : "did not load the catalog")}",
            cancellation);
    }

    private Task StopAgentsAsync() => Task.WhenAll(fleet.Nodes.Select(node => node.Agent.StopAsync()));

    private Task TakeOffAsync(CancellationToken cancellation)
    {
        HashSet<Drone> airborne = [];
        return AwaitAllAsync(
            "Waiting for a fix and taking off",
            node => airborne.Contains(node) || (node.Autopilot.View.Phase > FlightPhase.TakingOff && airborne.Add(node)),
            TimeToStart + (SimulatedTimeToTakeOff / scenario.Speedup),
            node => $"{node.Name} did not take off" + (node.Autopilot.View.Remark is [_, ..] remark ? $" (\"{remark}\")" : ""),
            cancellation);
    }

    private async Task AwaitAllAsync(
        string stage, Func<Drone, bool> isReady, TimeSpan limit, Func<Drone, string> fault, CancellationToken cancellation)
    {
        var waited = Stopwatch.StartNew();
        while (fleet.Nodes.Where(node => !isReady(node)).ToList() is [var late, ..])
        {
            if (waited.Elapsed > limit)
            {
                throw new RunFailedException(
                    $"{fault(late)} within {limit.TotalSeconds:0} s. Run again with --keep DIR to read the logs.");
            }

            await BeatAsync(stage, cancellation);
        }
    }

    private async Task ServeAsync(Timeline timeline, CancellationToken cancellation)
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _flown.Start();
        var demand =
            Task.WhenAll(fleet.Nodes.Select(node => node.Users?.RunAsync(scenario.Duration, giveUp.Token) ?? Task.CompletedTask));
        try
        {
            while (_flown.Elapsed < scenario.Duration + (demand.IsCompleted ? TimeSpan.Zero : fleet.Grace))
            {
                while (await timeline.PlayNextAsync(_flown.Elapsed, cancellation) is { } happened)
                {
                    view.Note($"At {_flown.Elapsed.TotalSeconds:0} s: {happened}");
                }

                await BeatAsync(_flown.Elapsed < scenario.Duration ? "Flying" : "Finishing the last requests", cancellation);
            }
        }
        finally
        {
            _flown.Stop();
            await giveUp.CancelAsync();
            await demand;
        }
    }

    private async Task BeatAsync(string stage, CancellationToken cancellation)
    {
        await Task.Delay(Beat, cancellation);
        await Task.WhenAll(fleet.Nodes.Select(node => node.Agent.PollAsync(cancellation)));
        await Task.WhenAll(_vehicles.Where(vehicle => vehicle.IsCompleted));
        foreach (var node in fleet.Nodes)
        {
            if (node.Agent.Addresses is { } addresses && addresses != _announced.GetValueOrDefault(node))
            {
                _announced[node] = addresses;
                view.Announce(node.Name, addresses);
            }

            // A reboot sets a vehicle's clock back.
            var (clock, before) = (node.Autopilot.View.Clock, _clocks.GetValueOrDefault(node));
            _simulated += !_flown.IsRunning ? TimeSpan.Zero : clock >= before ? clock - before : clock;
            _clocks[node] = clock;
        }

        var report = Snapshot(stage);
        foreach (var news in _flown.IsRunning ? _diary.NewsIn(report) : [])
        {
            view.Note($"At {_flown.Elapsed.TotalSeconds:0} s: {news}");
        }

        view.Show(report);
    }

    private double Speedup() => _simulated / fleet.Nodes.Count / _flown.Elapsed;

    private FleetReport Snapshot(string stage) => new(
        stage, _flown.Elapsed < scenario.Duration ? _flown.Elapsed : scenario.Duration, scenario.Duration,
        [.. fleet.Nodes.Select(node => node.Report())])
    {
        Catalog = (library.Edition, library.Version),
    };
}
