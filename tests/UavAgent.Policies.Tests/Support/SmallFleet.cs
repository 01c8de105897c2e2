using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Policies.Tests.Support;

/// <summary>Real anchors and one real ferry, joined by instant links. Every message goes through the codec.</summary>
internal sealed class SmallFleet
{
    private readonly Queue<Action> _events = new();
    private readonly Dictionary<string, Node> _nodes = [];
    private readonly Func<string, AnchorNode> _newAnchor;
    private readonly Catalog _catalog;
    private readonly string[] _names;
    private TimeSpan _now;
    private ulong _requests;

    public SmallFleet(
        PolicyFactory policy, Catalog catalog, Capacity capacity, Capacity ferryCapacity, int anchors = 3, int seed = 1)
    {
        (_catalog, _names) = (catalog, [.. Enumerable.Range(0, anchors).Select(place => $"{(char)('a' + place)}")]);
        _newAnchor = name => new AnchorNode(
            new AnchorSettings(name, capacity) { Anchors = _names, HasFerries = true, Seed = seed, HoldTime = TimeSpan.Zero },
            catalog,
            policy,
            new Output(this, name));
        Array.ForEach(_names, Replace);
        var itinerary = new Itinerary(new FleetPlan([], [], 300), new FerryPlan("ferry", _names));
        Ferry = new FerryNode(
            new FerrySettings(ferryCapacity, _names), catalog, itinerary, new VisitClock(), new Output(this, "ferry"));
        _nodes["ferry"] = Ferry;
    }

    public FerryNode Ferry { get; }

    public IEnumerable<AnchorNode> Anchors => _names.Select(name => this[name]);

    public List<RequestOutcome> Outcomes { get; } = [];

    /// <summary>The messages of the latest contact, both ways.</summary>
    public long ContactBytes { get; private set; }

    public AnchorNode this[string name] => (AnchorNode)_nodes[name];

    /// <summary>Puts a new anchor with an empty card in the place of the old.</summary>
    public void Replace(string name)
    {
        _nodes[name] = _newAnchor(name);
        _nodes[name].Advance(_now);
        Settle();
    }

    public void Request(string anchor, int item, double tad = 0)
    {
        this[anchor].Request(++_requests, item, Given.Seconds(tad));
        Settle();
    }

    public void Pass(double seconds)
    {
        var end = _now + Given.Seconds(seconds);
        do
        {
            _now = _nodes.Values.Select(node => node.NextWake > _now ? node.NextWake : _now).Append(end).Min();
            foreach (var node in _nodes.Values)
            {
                node.Advance(_now);
            }

            Settle();
        }
        while (_now < end);
    }

    /// <summary>The ferry stays 4 s at each anchor, and flies 4 s to the next.</summary>
    /// <param name="beforeEachVisit">Where the test makes its requests.</param>
    public void Fly(int loops, Action beforeEachVisit = null)
    {
        foreach (var name in Enumerable.Repeat(_names, loops).SelectMany(names => names))
        {
            beforeEachVisit?.Invoke();
            ContactBytes = 0;
            Ferry.PeerOpened(name, NodeRole.Anchor);
            this[name].PeerOpened("ferry", NodeRole.Ferry);
            Settle();
            Pass(4);
            Ferry.PeerClosed(name);
            this[name].PeerClosed("ferry");
            Pass(4);
        }
    }

    private void Settle()
    {
        while (_events.TryDequeue(out var next))
        {
            next();
        }
    }

    private sealed class Output(SmallFleet fleet, string name) : IAnchorOutput
    {
        public void Send(string peer, PeerMessage message)
        {
            var bytes = MessageCodec.Encode(message, fleet._catalog);
            fleet.ContactBytes += bytes.Length;
            fleet._events.Enqueue(() => fleet._nodes[peer].Receive(name, MessageCodec.Decode(bytes, fleet._catalog)));
        }

        public void Fetch(int item, string peer) => fleet._events.Enqueue(() =>
        {
            var found = peer is null || (peer == "ferry" ? fleet.Ferry.Cargo : fleet[peer].Holdings).Contains(item);
            var outcome = found ? FetchOutcome.Complete : FetchOutcome.Missing;
            fleet._nodes[name].FetchEnded(
                item, new FetchResult(outcome, found ? fleet._catalog[item].Bytes : 0, "", TimeSpan.Zero));
        });

        public void Ended(in RequestOutcome outcome)
        {
            var (request, item) = (outcome.Request, outcome.Item);
            fleet.Outcomes.Add(outcome);
            fleet._events.Enqueue(() => fleet[name].Collected(request, item));
        }

        public void CancelFetch(int item)
        {
        }

        public void FetchCatalog(string peer, CatalogStamp stamp) => Assert.Fail("The fleet has one catalog.");

        public void Stored(CatalogItem copy)
        {
        }

        public void Dropped(CatalogItem copy)
        {
        }
    }
}
