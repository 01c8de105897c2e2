using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Ferry;

/// <param name="Anchors">Every anchor of the fleet.</param>
internal sealed record FerrySettings(Capacity Capacity, IReadOnlyList<string> Anchors, string? Group = null);

/// <summary>
/// The state machine of a ferry. It carries the catalog, every anchor's latest report and a cargo of items, and is in contact
/// with one anchor at a time. That anchor's policy plans the load, because it knows what earlier ferries took; the ferry says
/// where it is going and when it must swap (<see cref="VisitClock"/>). Cargo is evicted only when its space is needed, so a
/// contact that ends early leaves the ferry full, with the most valuable of the new load on board.
/// </summary>
internal sealed class FerryNode(
    FerrySettings settings, Catalog catalog, Itinerary itinerary, VisitClock visits, INodeOutput output)
    : Node(NodeRole.Ferry, catalog, settings.Anchors, output)
{
    /// <summary>A stay that outlasts expectations asks for fresh plans, ever less often.</summary>
    private static readonly TimeSpan LeastReplanPause = TimeSpan.FromSeconds(10);

    private readonly INodeOutput _output = output;
    private readonly HashSet<int> _fetching = [];
    private readonly FetchWindow _window = new();
    private readonly Queue<int> _toLoad = new();
    private readonly Stack<int> _spare = new();
    private TimeSpan _nextPlan = Never;
    private bool _greeted;
    private bool _loading;
    private bool _cargoChanged;

    public ItemSet Cargo { get; } = new(catalog.Count);

    /// <summary>Cargo and fetches under way, in the unit of the capacity.</summary>
    public long Used { get; private set; }

    public long BytesLoaded { get; private set; }

    /// <summary>The anchor that the ferry is in contact with.</summary>
    public string? Anchor { get; private set; }

    public override TimeSpan NextWake => _nextPlan;

    public override void PeerOpened(string peer, NodeRole peerRole)
    {
        if (Anchor is not null)
        {
            PeerClosed(Anchor);
        }

        Anchor = peer;
        itinerary.Reached(peer);
        Contacts += visits.ContactOpened(peer, itinerary.HoldAt(peer), Now) ? 1 : 0;
        _output.Send(peer, new Greeting(Catalog.Stamp, Reports.Marks()));
    }

    public override void PeerClosed(string peer, TimeSpan silentFor = default)
    {
        if (peer == Anchor)
        {
            visits.ContactClosed(Now - silentFor);
            (Anchor, _greeted, _loading, _nextPlan) = (null, false, false, Never);
            _toLoad.Clear();
        }
    }

    public override void Receive(string peer, PeerMessage message)
    {
        switch (peer == Anchor ? message : null)
        {
            case Greeting greeting when !_greeted && SharesCatalog(peer, greeting):
                (_greeted, _cargoChanged) = (true, false);
                _output.Send(peer, new Arrival(visits.Visit, settings.Group, Vitals, Cargo.Copy()));
                _output.Send(peer, new PeerKnowledge(greeting.Known).TakeNews(Reports, own: null, Now));
                RequestLoad(peer);
                break;
            case Reports reports when _greeted:
                foreach (var aged in reports.Newer)
                {
                    Reports.Merge(aged, Now);
                }

                break;
            case LoadPlan plan when _greeted:
                Follow(plan);
                break;
        }
    }

    public override void FetchEnded(int item, FetchResult result)
    {
        if (!_fetching.Remove(item))
        {
            throw new InvalidOperationException($"No fetch of {Catalog[item].Id} is under way.");
        }

        _window.Remove(Catalog[item].Bytes);
        Used -= CostOf(item);
        BytesLoaded += result.Bytes;
        if (result.Outcome == FetchOutcome.Complete)
        {
            Adopt(item);
        }

        Load();
    }

    public override void Adopt(int item)
    {
        if (Cargo.Contains(item) || _fetching.Contains(item))
        {
            return;
        }

        if (!Fits(item))
        {
            _output.Dropped(Catalog[item]);
            return;
        }

        Cargo.Add(item);
        Used += CostOf(item);
        _cargoChanged = true;
        _output.Stored(Catalog[item]);
    }

    public override void BodyLost(int item) => Unload(item);

    protected override void Wake() => RequestLoad(Anchor!);

    protected override void SaveRole(ItemWriter writer)
    {
        writer.WriteSet(Cargo);
        writer.WriteCount(BytesLoaded);
    }

    /// <summary>Cargo of which the catalog has a newer version is left behind: no anchor would ask for it.</summary>
    protected override void RestoreRole(ItemReader reader, Func<ContentHash, bool> isStored)
    {
        foreach (var item in reader.ReadSet())
        {
            if (isStored(Catalog[item].Hash))
            {
                Adopt(item);
            }
        }

        BytesLoaded = reader.ReadCount();
    }

    private long CostOf(int item) => settings.Capacity.CostOf(Catalog[item]);

    private bool Fits(int item) => CostOf(item) <= settings.Capacity.Amount - Used;

    private void RequestLoad(string anchor)
    {
        var leaving = Now >= visits.SwapAt;
        if (leaving)
        {
            visits.SwapStarted(Now);
        }

        var stayed = Now - visits.Arrived;
        _nextPlan = !leaving ? visits.SwapAt : Now + (stayed / 2 > LeastReplanPause ? stayed / 2 : LeastReplanPause);
        AnnounceCargo(anchor);
        _output.Send(anchor, new LoadRequest(settings.Capacity, itinerary.RouteAfter(anchor), leaving));
    }

    private void Follow(LoadPlan plan)
    {
        var planned = new ItemSet(Catalog.Count, plan.Items);
        _toLoad.Clear();
        _spare.Clear();
        foreach (var item in plan.Items)
        {
            _toLoad.Enqueue(item);
        }

        foreach (var item in Cargo)
        {
            if (!planned.Contains(item))
            {
                _spare.Push(item);
            }
        }

        foreach (var item in _fetching)
        {
            if (!planned.Contains(item))
            {
                _spare.Push(item);
                _output.CancelFetch(item);
            }
        }

        _loading = true;
        Load();
    }

    private void Load()
    {
        while (_window.HasRoom && _toLoad.TryPeek(out var item))
        {
            if (!Cargo.Contains(item) && !_fetching.Contains(item))
            {
                if (MakeRoomFor(item))
                {
                    _fetching.Add(item);
                    _window.Add(Catalog[item].Bytes);
                    Used += CostOf(item);
                    _output.Fetch(item, Anchor);
                }
                else if (!_window.IsEmpty)
                {
                    // A cancelled fetch is about to give its space back.
                    return;
                }
            }

            _toLoad.Dequeue();
        }

        if (_loading && _toLoad.Count == 0 && _window.IsEmpty)
        {
            _loading = false;
            visits.SwapEnded(Now);
            AnnounceCargo(Anchor!);
        }
    }

    private bool MakeRoomFor(int item)
    {
        while (!Fits(item) && _spare.TryPeek(out var spare) && !_fetching.Contains(spare))
        {
            Unload(_spare.Pop());
        }

        return Fits(item);
    }

    private void Unload(int item)
    {
        if (Cargo.Remove(item))
        {
            Used -= CostOf(item);
            _cargoChanged = true;
            _output.Dropped(Catalog[item]);
        }
    }

    private void AnnounceCargo(string anchor)
    {
        if (_cargoChanged)
        {
            _cargoChanged = false;
            _output.Send(anchor, new CargoChanged(Cargo.Copy()));
        }
    }
}
