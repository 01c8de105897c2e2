using UavAgent.Anchor;
using UavAgent.Core.Contacts;
using UavAgent.Hosting;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>The fleet as one node knows it: its own status, and of the others what contacts have brought.</summary>
internal sealed class NodeObserver(NodeHost host, IStatusSource source) : IFleetSource
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    private readonly History _history = new();

    /// <summary>The last vitals that had a position, which outlast the fix. Only the node's thread touches it.</summary>
    private Heard? _lastFix;

    private string Name => host.Parts.Options.Name;

    /// <summary>Keeps the history and the last fix while nobody is looking.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(Interval, host.Parts.Time);
        do
        {
            _history.Add(host.Now, [await source.ReadStatusAsync(cancellation)]);
            await host.Loop.AskAsync(ReadOwn);
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }

    public async ValueTask<FleetView> ReadFleetAsync(CancellationToken cancellation)
    {
        var status = await source.ReadStatusAsync(cancellation);
        var sightings = await host.Loop.AskAsync(ReadSightings).WaitAsync(cancellation);
        var planned = FleetView.Planned(host.Parts.Options.Fleet);
        var nodes = planned.Nodes.DefaultIfEmpty(new NodeView(Name, status.Role))
            .Select(node => node with { Seen = sightings.GetValueOrDefault(node.Name) })
            .Select(node => node.Name != Name ? node
                : node with { Status = status, StatusAgeSeconds = 0, Route = status.Route?.Anchors ?? [] });
        return new FleetView(Name, planned.RadioRangeMetres, [.. nodes])
        {
            History = _history.Read(host.Now),
            Problems = [.. status.Problems.Select(problem => new FleetProblem(Name, problem))],
        };
    }

    public async ValueTask<Inventory?> ReadInventoryAsync(InventoryQuery query, CancellationToken cancellation) =>
        query.Node == Name || query.Node.Length == 0 ? await Stocktaking.TakeAsync(host, query).WaitAsync(cancellation) : null;

    private Heard? ReadOwn()
    {
        var now = host.Node.Vitals is { } vitals ? new Heard(vitals, host.Node.Now) : null;
        _lastFix = now?.Vitals.Position is null ? _lastFix : now;
        return _lastFix ?? now;
    }

    private Dictionary<string, Sighting> ReadSightings()
    {
        Dictionary<string, Sighting> sightings = [];
        foreach (var posting in host.Node.Reports.Postings)
        {
            Add(posting.Report.Anchor, posting.Report.Vitals, posting.MadeAt);
        }

        foreach (var ferry in (host as AnchorHost)?.Anchor.Traffic.Sightings ?? [])
        {
            Add(ferry.Ferry, ferry.Vitals, ferry.Arrived);
        }

        if (ReadOwn() is { } own)
        {
            Add(Name, own.Vitals, own.At);
        }

        return sightings;

        void Add(string node, Vitals? vitals, TimeSpan at) => sightings[node] =
            new Sighting(vitals?.Position, vitals?.BatteryPercent, Math.Round((host.Node.Now - at).TotalSeconds, 1), Name);
    }

    private sealed record Heard(Vitals Vitals, TimeSpan At);
}
