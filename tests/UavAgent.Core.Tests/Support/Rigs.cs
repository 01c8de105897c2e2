using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Core.Tests.Support;

/// <summary>Stands where the host would: it records a node's actions, and leaves it to the test to answer them.</summary>
internal abstract class Rig(string name) : IAnchorOutput
{
    public string Name => name;

    public abstract Node Node { get; }

    public List<(string Peer, byte[] Bytes)> Outbox { get; } = [];

    /// <summary>The fetches under way, in the order asked, each with its peer or null for the uplink.</summary>
    public OrderedDictionary<int, string> Fetches { get; } = [];

    public HashSet<int> Cancelled { get; } = [];

    public List<CatalogStamp> CatalogsAsked { get; } = [];

    public Dictionary<string, CatalogItem> OnBoard { get; } = [];

    public List<RequestOutcome> Outcomes { get; } = [];

    public bool Has(int item) => OnBoard.GetValueOrDefault(Node.Catalog[item].Id)?.Hash == Node.Catalog[item].Hash;

    public void Pass(double seconds)
    {
        var end = Node.Now + TimeSpan.FromSeconds(seconds);
        while (Node.NextWake <= end)
        {
            Node.Advance(Node.NextWake > Node.Now ? Node.NextWake : Node.Now);
            Assert.True(Node.NextWake > Node.Now, "A node that has just woken must not ask to wake again at once.");
        }

        Node.Advance(end);
    }

    public void Finish(int item, FetchOutcome outcome = FetchOutcome.Complete, double retryAfter = 0)
    {
        Assert.True(Fetches.Remove(item), $"Item {item} is not being fetched.");
        Cancelled.Remove(item);
        var bytes = outcome is FetchOutcome.Complete or FetchOutcome.Corrupt ? Node.Catalog[item].Bytes : 0;
        Node.FetchEnded(item, new FetchResult(outcome, bytes, $"{outcome}", TimeSpan.FromSeconds(retryAfter)));
    }

    public void Send(string peer, PeerMessage message) => Outbox.Add((peer, MessageCodec.Encode(message, Node.Catalog)));

    public void Fetch(int item, string peer) => Fetches.Add(item, peer);

    public void CancelFetch(int item) => Cancelled.Add(Assert.Single(Fetches.Keys, fetching => fetching == item));

    public void FetchCatalog(string peer, CatalogStamp stamp) => CatalogsAsked.Add(stamp);

    public void Stored(CatalogItem copy) => OnBoard[copy.Id] = copy;

    public void Dropped(CatalogItem copy) => _ = OnBoard.GetValueOrDefault(copy.Id)?.Hash == copy.Hash && OnBoard.Remove(copy.Id);

    public void Ended(in RequestOutcome outcome)
    {
        Assert.True(
            outcome.Source == Source.Unserved || OnBoard.ContainsKey(Node.Catalog[outcome.Item].Id), "Served without a body.");
        Outcomes.Add(outcome);
    }

    protected void Restore(byte[] snapshot, Rig earlier) =>
        Assert.True(Node.Restore(snapshot, TimeSpan.Zero, hash => earlier.OnBoard.Values.Any(copy => copy.Hash == hash)));
}

internal sealed class AnchorRig : Rig
{
    public static readonly string[] Anchors = ["a", "b", "c"];

    private ulong _lastRequest;

    public AnchorRig(Catalog catalog, AnchorSettings settings)
        : base(settings.Name) => Node = new AnchorNode(settings, catalog, CountingPolicy.Factory, this);

    public override AnchorNode Node { get; }

    public CountingPolicy Policy => (CountingPolicy)Node.Policy;

    public static AnchorSettings Lone(long items = 2) => new("a", Capacity.Items(items));

    public static AnchorSettings InFleet(string name = "a", long items = 2) =>
        new(name, Capacity.Items(items)) { Anchors = Anchors, HasFerries = true };

    public static AnchorRig Start(Catalog catalog, AnchorSettings settings, params int[] cached)
    {
        var rig = new AnchorRig(catalog, settings);
        foreach (var (place, item) in cached.Index())
        {
            rig.Policy.Counts[item] = 10 * (cached.Length - place);
            rig.Node.Adopt(item);
        }

        rig.Pass(0);
        return rig;
    }

    public ulong Request(int item, double tad = 0)
    {
        Node.Request(++_lastRequest, item, TimeSpan.FromSeconds(tad));
        return _lastRequest;
    }

    public RequestOutcome OutcomeOf(ulong request) => Assert.Single(Outcomes, outcome => outcome.Request == request);

    public AnchorRig Restart(Catalog catalog = null, AnchorSettings settings = null)
    {
        var rig = new AnchorRig(catalog ?? Node.Catalog, settings ?? Node.Settings) { _lastRequest = _lastRequest };
        rig.Restore(Node.Save(), this);
        rig.Pass(0);
        return rig;
    }
}

internal sealed class FerryRig : Rig
{
    public FerryRig(Catalog catalog, Capacity capacity, double hold = 0, string name = "f", string group = null)
        : base(name)
    {
        var itinerary = new Itinerary(new FleetPlan([], [], 300), new FerryPlan(name, []));
        itinerary.Follow([.. AnchorRig.Anchors.Select(anchor => new Stop(anchor, TimeSpan.FromSeconds(hold)))]);
        Node = new FerryNode(new FerrySettings(capacity, AnchorRig.Anchors, group), catalog, itinerary, new VisitClock(), this);
    }

    public override FerryNode Node { get; }

    public FerryRig Carrying(params int[] items)
    {
        Array.ForEach(items, Node.Adopt);
        return this;
    }

    public FerryRig Restart(Catalog catalog, Capacity capacity)
    {
        var rig = new FerryRig(catalog, capacity);
        rig.Restore(Node.Save(), this);
        return rig;
    }
}
