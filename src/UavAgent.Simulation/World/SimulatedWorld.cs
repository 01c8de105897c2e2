using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.World;

/// <summary>
/// One run of a fleet, on one thread. Requests stop at the scenario's end; the fleet flies on until the last of them has ended,
/// so that late requests are judged like any other.
/// </summary>
internal sealed class SimulatedWorld
{
    private const int StepsBetweenReports = 1 << 12;

    private readonly AnchorHost[] _anchors;
    private int _steps;
    private long _requests;
    private TimeSpan _lastDeadline;

    public SimulatedWorld(Scenario scenario, IWorkload workload, PolicyFactory policy, int seed, IWitness? witness = null)
    {
        (Scenario, Workload, Witness, Catalog) = (scenario, workload, witness, workload.Catalog);
        Agenda = new Agenda(scenario.Anchors.Count + scenario.Ferries.Count);
        Ledger = new Ledger(scenario);
        AnchorNames = [.. Enumerable.Range(0, scenario.Anchors.Count).Select(AnchorHost.NameOf)];
        var seeds = new Dice(seed, Purpose.Policies);
        Airspace = scenario.Field is { } field ? new Airspace(this, field, seed) : null;
        _anchors = [.. AnchorNames.Select(name => SettingsOf(name, seeds))
            .Select((settings, place) => new AnchorHost(this, place, Airspace?.Equip(place, settings) ?? settings, policy))];
        Ferries = [.. Enumerable.Range(0, scenario.Ferries.Count).Select(number => new FerryHost(this, number))];
        Hosts.ForEach(host => host.Launch());

        // Of the events of one moment, faults come first: a ferry that is lost at a time makes no contact at that time.
        foreach (var fault in scenario.Faults)
        {
            FaultSchedule.Book(this, fault);
        }

        Agenda.At(TimeSpan.Zero, JoinClusters);
        foreach (var ferry in Ferries)
        {
            ferry.TakeOff();
        }

        foreach (var change in workload.Changes)
        {
            Agenda.At(change.At, () => Apply(change));
        }
    }

    public event Action<DemandChange>? DemandChanged;

    public Scenario Scenario { get; }

    public IWorkload Workload { get; }

    public Catalog Catalog { get; private set; }

    public Agenda Agenda { get; }

    public Ledger Ledger { get; }

    public Airspace? Airspace { get; }

    public IWitness? Witness { get; }

    public IReadOnlyList<string> AnchorNames { get; }

    public IReadOnlyList<AnchorHost> Anchors => _anchors;

    public IReadOnlyList<FerryHost> Ferries { get; }

    private List<NodeHost> Hosts => [.. Anchors, .. Ferries];

    /// <param name="progress">Told the share done now and then. It may throw to stop the run.</param>
    public void Run(Action<double>? progress = null)
    {
        while (Workload.NextAt != Node.Never)
        {
            RunTo(Workload.NextAt, progress);
            MakeRequest(Workload.TakeNext());
        }

        RunTo(Scenario.Duration, progress);

        // An anchor gives up on a request within hours of its deadline, unless the body is still crawling in.
        var limit = _lastDeadline + TimeSpan.FromDays(1);
        while (Ledger.Total.Requests < _requests && limit > Agenda.Now && Step(limit, progress))
        {
        }

        foreach (var anchor in _anchors)
        {
            anchor.CloseBooks();
        }
    }

    private void MakeRequest(Request request)
    {
        var deadline = Agenda.Now + request.Tad;
        _lastDeadline = deadline > _lastDeadline ? deadline : _lastDeadline;
        var number = (ulong)++_requests;
        if (Airspace?.TryServe(number, request) != true)
        {
            _anchors[request.Anchor].Request(number, request.Item, request.Tad);
        }

        Agenda.Deliver();
    }

    private void RunTo(TimeSpan time, Action<double>? progress)
    {
        while (Step(time, progress))
        {
        }
    }

    private bool Step(TimeSpan limit, Action<double>? progress)
    {
        if (++_steps % StepsBetweenReports == 0)
        {
            progress?.Invoke(Math.Min(1, Agenda.Now / Scenario.Duration));
        }

        return Agenda.RunNext(limit);
    }

    private AnchorSettings SettingsOf(string name, Dice seeds) => new(name, Scenario.Anchors.Capacity)
    {
        Anchors = AnchorNames,
        HasFerries = Scenario.Ferries.Count > 0,
        Seed = seeds.Below(int.MaxValue),
        MaxPending = Scenario.Anchors.MaxPending,
        HoldTime = TimeSpan.Zero,
        DailyUplinkBytes = Scenario.Links.DailyUplinkBytes ?? long.MaxValue,
    };

    private void JoinClusters()
    {
        foreach (var cluster in _anchors.Chunk(Scenario.Anchors.ClusterSize))
        {
            foreach (var (at, anchor) in cluster.Index())
            {
                Array.ForEach(cluster[..at], neighbour => Contact.Begin(this, neighbour, anchor));
            }
        }

        Airspace?.Start();
    }

    private void Apply(DemandChange change)
    {
        change.Apply();
        if (Workload.Catalog != Catalog)
        {
            Hosts.ForEach(host =>
            {
                host.LoseRadio();
                Agenda.Deliver();
            });
            Catalog = Workload.Catalog;
            Hosts.ForEach(host => host.ChangeCatalog());
            Hosts.ForEach(host => host.RegainRadio());
        }

        DemandChanged?.Invoke(change);
    }
}
