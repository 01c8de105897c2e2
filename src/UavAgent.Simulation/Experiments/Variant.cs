using UavAgent.Core.Caching;
using UavAgent.Input;
using UavAgent.Policies;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;
using UavAgent.Simulation.Scenarios;
using UavAgent.Simulation.World;
using UavAgent.Simulation.Yardsticks;

namespace UavAgent.Simulation.Experiments;

/// <summary>A scenario at one point of a sweep, checked and ready to run under any policy and seed, on any thread.</summary>
internal sealed class Variant(IReadOnlyList<Assignment> assignments, Scenario scenario, SettingsSection tuning, Trace? trace)
{
    private readonly Lock _tuningLock = new();

    public IReadOnlyList<Assignment> Assignments => assignments;

    public IEnumerable<Assignment> Swept => assignments.Where(assignment => assignment.IsSwept);

    public Scenario Scenario => scenario;

    public long TableCells => scenario.Anchors.Count * (trace?.Contents.Count ?? scenario.ItemsAtEnd);

    /// <summary>By place on the ring: the trace's name for each community, or else the anchor's.</summary>
    public IReadOnlyList<string> Communities { get; } = NameCommunities(scenario.Anchors.Count, trace);

    /// <param name="progress">Told the share done now and then. It may throw to stop the run.</param>
    public RunResult Run(string policy, int seed, Action<double>? progress = null, IWitness? witness = null)
    {
        var workload = MakeWorkload(seed);
        var preloads = PolicyRegistry.Preloads(policy);
        var factory = Configure(policy, preloads ? ForecastOf(workload) : null, seed);
        var world = new SimulatedWorld(scenario, workload, factory, seed, witness);
        var preloaded = preloads ? world.Anchors.Sum(anchor => anchor.Preload()) : 0;
        var surveyor = new Surveyor(world);
        world.Run(progress);

        var ledger = world.Ledger;
        var responses = surveyor.Phases.Select(phase => Reactivity.Measure(ledger.Epochs, ledger.Epoch, phase));
        return new RunResult(this, policy, seed, ledger)
        {
            PreloadBytes = preloaded,
            Field = world.Airspace?.Books,
            BlindCeiling = surveyor.BlindCeiling,
            AnalyticBound = surveyor.AnalyticBound,
            RankingDistance = surveyor.RankingDistance,
            Similarity = surveyor.Similarity,
            Shifts = [.. responses.OfType<ShiftResponse>()],
        };
    }

    private static string[] NameCommunities(int anchors, Trace? trace)
    {
        string[] names = [.. Enumerable.Range(0, anchors).Select(AnchorHost.NameOf)];
        foreach (var (anchor, place) in trace?.Anchors.Zip(trace.PlacesOn(anchors)) ?? [])
        {
            names[place] = anchor.Name;
        }

        return names;
    }

    private IWorkload MakeWorkload(int seed)
    {
        IWorkload workload = trace is null ? new GeneratedWorkload(scenario, seed) : new TraceWorkload(scenario, trace);
        return scenario.Field is { Crowds: { } crowds, Topology: var topology }
            ? new Crowds(workload, crowds, new Topology(topology, scenario.Anchors.Count, seed), seed)
            : workload;
    }

    /// <summary>Reading a setting marks it as known, so only one thread may read at a time.</summary>
    private PolicyFactory Configure(string policy, Forecast? forecast, int seed)
    {
        lock (_tuningLock)
        {
            return Yardstick.Names.Contains(policy)
                ? Yardstick.Configure(policy, tuning, () => MakeWorkload(seed))
                : PolicyRegistry.Configure(policy, tuning, forecast);
        }
    }

    private Forecast ForecastOf(IWorkload workload) => new(
        [.. workload.Catalog.Items.Select(item => item.Id)],
        [.. Enumerable.Range(0, scenario.Anchors.Count).Select(workload.TruthAt)
            .Select((demand, place) => new CommunityForecast(AnchorHost.NameOf(place), demand.Shares, demand.Tads))]);
}
