using System.Text;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Policies;

namespace UavAgent.Benchmarks.Contacts;

/// <summary>
/// Real nodes in virtual time, with every message encoded. One ferry is the worst case: all its reports are news.
/// </summary>
internal sealed class ModelsBenchmark : IBenchmark
{
    private const int Items = 100_000, AnchorItems = 10_000, FerryItems = 1000, RequestsPerLeg = 5000, Loops = 10;

    private static readonly string[] Anchors = ["a", "b", "c", "d"];
    private static readonly TimeSpan Leg = TimeSpan.FromMinutes(15), Stay = TimeSpan.FromMinutes(10);

    public string Name => "models";

    public string Summary =>
        $"bytes of messages in a contact, both ways, with 4 anchors that each cache {AnchorItems} of {Items} items";

    public Task RunAsync(TextWriter output)
    {
        var catalog = new Catalog(
            default,
            Enumerable.Range(0, Items)
                .Select(item => new CatalogItem($"{item}", ContentHash.Of(Encoding.UTF8.GetBytes($"{item}")), 1000)));
        foreach (var policy in (string[])["fedmab", PolicyRegistry.Default])
        {
            var last = Fly(catalog, policy).TakeLast(Anchors.Length).ToList();
            output.WriteLine(
                $"{policy,-12} models {ByteSize.Format(last.Max(contact => contact.Models))}  target <= 100 KB; "
                + $"with holdings, want-lists and load plans {ByteSize.Format(last.Max(contact => contact.All))}");
        }

        return Task.CompletedTask;
    }

    private static IEnumerable<(long Models, long All)> Fly(Catalog catalog, string policy)
    {
        var (air, random) = (new Air(), new Random(1));
        var byRank = Enumerable.Range(0, Items).ToArray();
        random.Shuffle(byRank);
        var anchors = Anchors.Select(name => air.Join(name, output => new AnchorNode(
            new AnchorSettings(name, Capacity.Items(AnchorItems))
            {
                Anchors = Anchors,
                HasFerries = true,
                HoldTime = TimeSpan.Zero
            },
            catalog,
            PolicyRegistry.Configure(policy, Settings.Empty().Root),
            output))).ToList();
        var itinerary = new Itinerary(new FleetPlan([], [], 1), new FerryPlan("f", Anchors));
        itinerary.Follow([.. Anchors.Select(name => new Stop(name, Stay))]);
        var ferry = air.Join(
            "f",
            output => new FerryNode(
                new FerrySettings(Capacity.Items(FerryItems), Anchors), catalog, itinerary, new VisitClock(), output));
        for (var leg = 0; leg < Loops * Anchors.Length; leg++)
        {
            foreach (var anchor in anchors)
            {
                for (var request = 0; request < RequestsPerLeg; request++)
                {
                    // Zipf's law with an exponent of 0.8, by inverting its continuous form.
                    anchor.Request(0, byRank[(int)(Math.Pow(random.NextDouble(), 5) * Items)], Leg * random.Next(1, 3));
                }
            }

            var visited = anchors[leg % Anchors.Length];
            air.PassUntil((leg + 1) * Leg - Stay);
            air.Bytes = default;
            ferry.PeerOpened(visited.Settings.Name, NodeRole.Anchor);
            visited.PeerOpened("f", NodeRole.Ferry);
            air.PassUntil((leg + 1) * Leg);
            ferry.PeerClosed(visited.Settings.Name);
            visited.PeerClosed("f");
            yield return air.Bytes;
        }
    }

    /// <summary>Delivers every message and body at once.</summary>
    private sealed class Air
    {
        private readonly Dictionary<string, Node> _nodes = [];
        private readonly Queue<Action> _events = new();

        public (long Models, long All) Bytes { get; set; }

        public T Join<T>(string name, Func<IAnchorOutput, T> create)
            where T : Node => (T)(_nodes[name] = create(new Output(this, name)));

        public void PassUntil(TimeSpan end)
        {
            for (var now = _nodes["f"].Now;
                now <= end;
                now = now == end ? Node.Never : _nodes.Values.Select(node => node.NextWake).Append(end).Min())
            {
                foreach (var node in _nodes.Values)
                {
                    node.Advance(now > node.Now ? now : node.Now);
                }

                while (_events.TryDequeue(out var next))
                {
                    next();
                }
            }
        }

        private sealed class Output(Air air, string name) : IAnchorOutput
        {
            public void Send(string peer, PeerMessage message)
            {
                var withoutModels = message is Reports reports
                    ? new Reports([.. reports.Newer.Select(aged => aged with { Report = aged.Report with { Model = null } })])
                    : message;
                air.Bytes = (air.Bytes.Models + SizeOf(message) - SizeOf(withoutModels), air.Bytes.All + SizeOf(message));
                air._events.Enqueue(() => air._nodes[peer].Receive(name, message));
            }

            public void Fetch(int item, string peer) =>
                air._events.Enqueue(() => air._nodes[name].FetchEnded(item, new FetchResult(FetchOutcome.Complete, 0)));

            public void FetchCatalog(string peer, CatalogStamp stamp) =>
                throw new InvalidOperationException("There is one catalog.");

            public void CancelFetch(int item)
            {
            }

            public void Stored(CatalogItem copy)
            {
            }

            public void Dropped(CatalogItem copy)
            {
            }

            public void Ended(in RequestOutcome outcome)
            {
            }

            private int SizeOf(PeerMessage message) => MessageCodec.Encode(message, air._nodes[name].Catalog).Length;
        }
    }
}
