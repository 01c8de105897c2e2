using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Policies.Tests.Support;

/// <summary>An anchor whose holdings, clock and knowledge the test sets. Its fleet is a, b and c.</summary>
internal sealed class FakeAnchor(Catalog catalog, Capacity capacity, string name = "a") : IAnchorView
{
    private static readonly string[] Fleet = ["a", "b", "c"];

    private long _counter;

    public FakeAnchor(int items, int capacity, string name = "a")
        : this(Given.Library(items), Capacity.Items(capacity), name)
    {
    }

    public AnchorSettings Settings { get; init; } = new(name, capacity) { Anchors = Fleet, HasFerries = true };

    public Catalog Catalog => catalog;

    public TimeSpan Now { get; set; }

    public ItemSet Holdings { get; } = new(catalog.Count);

    public ReportBoard Reports { get; } = new(Fleet.Except([name]));

    public FerryTraffic Traffic { get; } = new();

    public ClusterMap Cluster => field ??= new ClusterMap(name, Reports);

    public Vitals Vitals => null;

    public void Rescore()
    {
    }

    public void Replan()
    {
    }

    public FakeAnchor Holding(params int[] items)
    {
        Array.ForEach(items, item => Holdings.Add(item));
        return this;
    }

    /// <summary>
    /// Ferries f, g and h have been coming every 100 s and staying 60 s, so a loop takes 300 s. The next is due now.
    /// </summary>
    public FakeAnchor WithRegularFerries()
    {
        foreach (var ferry in "fghfgh")
        {
            Arrive($"{ferry}");
            Now += Given.Seconds(60);
            Traffic.Left($"{ferry}", Now);
            Now += Given.Seconds(40);
        }

        return this;
    }

    public void Hear(
        string peer,
        ModelTable model = null,
        int[] holdings = null,
        Want[] wants = null,
        AvailabilityReport availability = default)
    {
        var report = new AnchorReport(
            peer, ++_counter, _counter, new ItemSet(catalog.Count, holdings ?? []), wants ?? [], availability, model, null);
        Reports.Merge(new AgedReport(report, TimeSpan.Zero), Now);
    }

    public void Arrive(string ferry, string group = null) =>
        Traffic.Arrived(ferry, new Arrival(++_counter, group, null, new ItemSet(catalog.Count)), Now);

    /// <summary>The load of an empty ferry that is about to leave for b and then c.</summary>
    public int[] Load(Action<FerryLoad> plan, string ferry, int room, string group = null)
    {
        var load = new FerryLoad(
            this, ferry, group, new ItemSet(catalog.Count), new LoadRequest(Capacity.Items(room), ["b", "c"], Leaving: true));
        plan(load);
        return [.. load.Items];
    }

    /// <summary>A whole visit in the rhythm of <see cref="WithRegularFerries"/>.</summary>
    public int[] Visit(Action<FerryLoad> plan, string ferry, int room)
    {
        Arrive(ferry);
        Now += Given.Seconds(60);
        var items = Load(plan, ferry, room);
        Traffic.Left(ferry, Now);
        Now += Given.Seconds(40);
        return items;
    }
}
