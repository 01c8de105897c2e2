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

    public IReadOnlyCollection<ulong> OpenRequests => _open.Keys;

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
        Assert.True(shelf.Used <= CapacityOf(host).Amount, "A node holds more than its capacity.");
        Assert.True(shelf.Items.Count == believed.Count, "A node's store and its idea of the store differ.");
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
