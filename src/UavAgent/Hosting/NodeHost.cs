using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Mavlink.Vehicle;
using UavAgent.Web;

namespace UavAgent.Hosting;

/// <summary>
/// Drives a <see cref="Core.Node"/> with real parts: it hands in time and events on the <see cref="NodeLoop"/>, and carries out
/// the node's actions. Unless a member says otherwise, it belongs to that thread.
/// </summary>
internal abstract class NodeHost : INodeOutput
{
    private const int LargeCatalog = 5000;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(500);

    private readonly long _started;
    private readonly Dictionary<int, RunningFetch> _fetches = [];
    private volatile Node? _node;
    private TimeSpan _nextTick;
    private Catalog? _shedFor;

    /// <summary>The stored snapshot, kept unread until there is a catalog to read it under.</summary>
    private byte[]? _dormant;

    protected NodeHost(NodeParts parts)
    {
        Parts = parts;
        _started = parts.Time.GetTimestamp();
        Loop = new NodeLoop(Turn);
        Peers = new PeerExchange(this);
        Catalogs = new CatalogKeeper(this);
    }

    public NodeParts Parts { get; }

    public NodeLoop Loop { get; }

    public PeerExchange Peers { get; }

    public CatalogKeeper Catalogs { get; }

    public Node Node => _node ?? throw new InvalidOperationException("The node has not been started.");

    /// <summary>For any thread.</summary>
    public Catalog Catalog => Node.Catalog;

    /// <summary>For any thread. Monotonic.</summary>
    public TimeSpan Now => Parts.Time.GetElapsedTime(_started);

    /// <summary>Whether anything worth saving has happened since the last snapshot.</summary>
    public bool Changed { get; set; }

    protected IReadOnlyDictionary<int, RunningFetch> Fetches => _fetches;

    /// <summary>Takes up the stored life, before the loop runs.</summary>
    public void Start()
    {
        Parts.Store.BodyLost += hash => Loop.Post(() => BodyLost(hash));
        _dormant = Parts.Store.LoadState();
        Rebuild(Catalogs.LoadStored());
    }

    /// <summary>
    /// Moves to a newer catalog. Item numbers change, so links and fetches end; they resume under the new node.
    /// </summary>
    public void Replace(Catalog catalog)
    {
        Peers.CloseAll("The catalog has changed.");
        foreach (var (item, fetch) in _fetches)
        {
            Abandon(item, fetch);
            fetch.Cancel();
        }

        _fetches.Clear();
        Rebuild(catalog);
    }

    public void Send(string peer, PeerMessage message) => Peers.Send(peer, message);

    public void FetchCatalog(string peer, CatalogStamp stamp) => Catalogs.FetchFrom(Peers.LinkTo(peer), stamp);

    public void Stored(CatalogItem copy) => Parts.Shelf.Put(copy);

    public void Dropped(CatalogItem copy) => Parts.Shelf.Remove(copy);

    public void CancelFetch(int item) => _fetches[item].Cancel();

    public void Fetch(int item, string? peer)
    {
        var fetch = _fetches[item] = new RunningFetch(Catalog[item], peer, Now);
        Parts.Shelf.Claim(fetch.Item.Hash);
        FetchStarted(fetch);

        // A link is asked here and now, because it serves in the order asked.
        fetch.WhenEnded(
            peer is null ? Download(fetch) : Peers.LinkTo(peer).FetchAsync(fetch.Item.Hash, fetch.Item.Bytes, fetch.Cancellation),
            result => Loop.Post(() => FetchEnded(item, fetch, result)));
    }

    /// <summary>Ends the fetches under way, as the agent stops. What they wrote is resumed at the next start.</summary>
    public Task StopFetches()
    {
        foreach (var fetch in _fetches.Values)
        {
            fetch.Cancel();
        }

        return Task.WhenAll(_fetches.Values.Select(fetch => fetch.Ended));
    }

    /// <summary>Adds what only this role knows.</summary>
    public abstract NodeStatus Describe(NodeStatus status);

    protected abstract Node CreateNode(Catalog catalog);

    protected abstract Task<FetchResult> Download(RunningFetch fetch);

    /// <summary>Twice a second.</summary>
    protected abstract void Tick(VehicleState? vehicle);

    /// <summary>Before each event.</summary>
    protected virtual void CatchUp()
    {
    }

    protected virtual void NodeRestored()
    {
    }

    protected virtual void FetchStarted(RunningFetch fetch)
    {
    }

    /// <summary>The node that asked for this fetch is about to be replaced.</summary>
    protected virtual void Abandon(int item, RunningFetch fetch)
    {
    }

    /// <param name="isCurrent">False if the node that asked for it has been replaced, and will not hear of it.</param>
    protected virtual void FetchEnding(RunningFetch fetch, FetchResult result, bool isCurrent)
    {
    }

    private TimeSpan Turn()
    {
        Node.Advance(Now);
        CatchUp();
        if (Node.Now >= _nextTick)
        {
            _nextTick = Node.Now + TickInterval;
            Observe();
            ShedGarbage();
        }

        return (Node.NextWake < _nextTick ? Node.NextWake : _nextTick) - Node.Now;
    }

    /// <summary>
    /// Taking up a large catalog leaves several times its size in garbage, which the collector would be slow to hand back.
    /// </summary>
    private void ShedGarbage()
    {
        if (_shedFor != Catalog && (_shedFor = Catalog).Count >= LargeCatalog)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private void Observe()
    {
        var vehicle = Parts.Flight?.State;
        Parts.Clock.Read(vehicle?.UtcNow, Catalog.Published);
        Node.Vitals = vehicle is not { LinkUp: true } ? null
            : new Vitals(vehicle.Position is { } at ? new GeoPoint(at.Latitude, at.Longitude) : null, vehicle.Battery?.Percent);
        Peers.Listen();
        Tick(vehicle);
    }

    private void Rebuild(Catalog catalog)
    {
        if (catalog == Catalog.Empty)
        {
            _node = CreateNode(catalog);
            return;
        }

        // Every stored body is claimed meanwhile: those that the new node does not take are deleted on release.
        var snapshot = _node is null || Catalog == Catalog.Empty ? _dormant : Node.Save();
        var stored = Parts.StoredHashes();
        stored.ToList().ForEach(Parts.Shelf.Claim);
        var node = Restore(catalog, snapshot, stored);
        (_node, _dormant, Changed) = (node, null, true);
        NodeRestored();
        Observe();
        foreach (var item in Enumerable.Range(0, catalog.Count).Where(item => stored.Contains(catalog[item].Hash)))
        {
            node.Adopt(item);
        }

        stored.ToList().ForEach(Parts.Shelf.Release);
        Parts.Logger.CatalogLoaded(catalog.Stamp.Version, catalog.Count);
    }

    private Node Restore(Catalog catalog, byte[]? snapshot, HashSet<ContentHash> stored)
    {
        var node = CreateNode(catalog);
        try
        {
            Parts.Shelf.Restock(() => _ = snapshot is not null && node.Restore(snapshot, Now, stored.Contains));
            return node;
        }
        catch (InvalidDataException error)
        {
            Parts.Logger.Discarded("state", error.Message);
            return Restore(catalog, snapshot: null, stored);
        }
    }

    private void FetchEnded(int item, RunningFetch fetch, FetchResult result)
    {
        var isCurrent = _fetches.GetValueOrDefault(item) == fetch && _fetches.Remove(item);
        FetchEnding(fetch, result, isCurrent);
        if (isCurrent)
        {
            Node.FetchEnded(item, result);
        }

        Parts.Shelf.Release(fetch.Item.Hash);
        fetch.Dispose();
        Changed = true;
    }

    private void BodyLost(ContentHash hash)
    {
        foreach (var copy in Parts.Store.Bodies.Contains(hash) ? [] : Parts.Shelf.WithHash(hash))
        {
            Node.BodyLost(Catalog.IndexOf(copy.Id));
            Changed = true;
        }
    }
}
