using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Simulation.Scenarios;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Tests.World;

/// <summary>
/// Keeps its own books from what nodes are told and what they say, and fails at the first entry that breaks a promise.
/// </summary>
internal sealed class Auditor(Scenario scenario) : IWitness
{
    private readonly Dictionary<Node, Shelf> _shelves = [];
    private readonly Dictionary<ulong, (AnchorHost Anchor, int Item, TimeSpan Tad)> _open = [];

    /// <summary>Requests that have not ended, other than those whose body is still crawling in over a slow link.</summary>
    public IEnumerable<ulong> Stranded =>
        _open.Where(open => open.Value.Anchor.Anchor.FetchingFrom(open.Value.Item) is null).Select(open => open.Key);

    public long Available { get; private set; }

    public void Requested(AnchorHost anchor, ulong request, int item, TimeSpan tad) => _open.Add(request, (anchor, item, tad));

    public void Ended(AnchorHost anchor, RequestOutcome outcome)
    {
        Assert.True(_open.Remove(outcome.Request, out var request), "A request ended twice, or was never made.");
        Assert.True(
            (anchor, outcome.Item) == (request.Anchor, request.Item), "A request ended at another anchor, or with another item.");
        Assert.True(
            outcome.Source == Source.Unserved || ShelfOf(anchor).Items.Contains(anchor.Node.Catalog[outcome.Item].Id),
            "A request was served without its body.");
        Assert.True(
            outcome.Available == (outcome.Source is not (Source.Uplink or Source.Unserved) && outcome.Delay <= request.Tad),
            "A request's availability does not follow from its source and delay.");
        Available += outcome.Available ? 1 : 0;
    }

    public void Stored(NodeHost host, CatalogItem copy) =>
        ShelfOf(host).Used += ShelfOf(host).Items.Add(copy.Id) ? CapacityOf(host).CostOf(copy) : 0;

    public void Dropped(NodeHost host, CatalogItem copy) =>
        ShelfOf(host).Used -= ShelfOf(host).Items.Remove(copy.Id) ? CapacityOf(host).CostOf(copy) : 0;

    public void Settled(NodeHost host)
    {
        var (shelf, believed) =
            (ShelfOf(host), host is AnchorHost anchor ? anchor.Anchor.Holdings : ((FerryHost)host).Ferry.Cargo);

        // A body lent to a neighbour waits in the hold, beside the cache, and only for as long as it has a borrower.
        var lent = (host.Node as AnchorNode)?.Hold.Parcels.Where(parcel => parcel.Value is { Loose: true, Borrowers.Count: > 0 })
            .Select(parcel => CapacityOf(host).CostOf(host.Node.Catalog[parcel.Key])).ToList() ?? [];
        Assert.True(shelf.Used - lent.Sum() <= CapacityOf(host).Amount, "A node holds more than its capacity.");
        Assert.True(shelf.Items.Count - lent.Count == believed.Count, "A node's store and its idea of the store differ.");
    }

    public void Lost(NodeHost host)
    {
        foreach (var (request, _) in _open.Where(open => open.Value.Anchor == host).ToList())
        {
            _open.Remove(request);
        }
    }

    private Capacity CapacityOf(NodeHost host) => host is AnchorHost ? scenario.Anchors.Capacity : scenario.Ferries.Capacity;

    private Shelf ShelfOf(NodeHost host) => _shelves.GetValueOrDefault(host.Node) ?? (_shelves[host.Node] = new Shelf());

    private sealed class Shelf
    {
        public HashSet<string> Items { get; } = [];

        public long Used { get; set; }
    }
}
