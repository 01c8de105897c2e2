using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;

namespace UavAgent.Core.Tests.Anchor;

/// <summary>
/// Three anchors that come and go as neighbours, and a ferry, under seeded random events: failures, cuts, restarts and new
/// catalogs.
/// </summary>
public class InvariantTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 10).Select(batch => batch * 10)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomEvents_NeverExceedCapacity_AndEndEveryRequestExactlyOnce(int firstSeed)
    {
        for (var seed = firstSeed; seed < firstSeed + 10; seed++)
        {
            TestContext.Current.TestOutputHelper.WriteLine($"Seed {seed}");
            new World(seed).Run(events: 900);
        }
    }

    private sealed class World
    {
        private const int Items = 30;
        private static readonly Capacity FerryCapacity = Capacity.Bytes(900);

        private readonly Random _random;
        private readonly AnchorRig[] _anchors;
        private readonly List<(string Anchor, ulong Request)> _made = [], _ended = [];
        private readonly Link[] _standing = new Link[3];
        private Catalog _catalog;
        private FerryRig _ferry;
        private Link _link;

        public World(int seed)
        {
            _random = new Random(seed);
            _catalog = RandomCatalog(1);
            _ferry = new FerryRig(_catalog, FerryCapacity, hold: 20);
            _anchors = [.. AnchorRig.Anchors.Select(RandomAnchor)];
        }

        public void Run(int events)
        {
            for (var step = 0; step < events; step++)
            {
                Happen(_anchors[_random.Next(3)]);
                Check();
            }

            CutAll();
            foreach (var anchor in _anchors)
            {
                for (var rounds = 0; anchor.Node.PendingRequests > 0; rounds++)
                {
                    Assert.True(rounds < 1000, "Some request never ends.");
                    anchor.Fetches.Keys.ToList().ForEach(item => anchor.Finish(item));
                    anchor.Pass(30);
                }

                Collect(anchor);
                Assert.All(anchor.Node.Hold.Parcels.Values, parcel => Assert.Empty(parcel.Borrowers));
                Assert.Equal(_made.Count(made => made.Anchor == anchor.Name), anchor.Node.Tally.Requests);
            }

            Assert.Equal(_made.Order(), _ended.Order());
        }

        private void Happen(AnchorRig anchor)
        {
            switch (_random.Next(200))
            {
                case < 30:
                    _made.Add((anchor.Name, anchor.Request(_random.Next(_catalog.Count), tad: _random.Next(3) * 20)));
                    break;
                case < 45 when anchor.Fetches.Where(fetch => fetch.Value is null).ToList() is [_, ..] downloads:
                    anchor.Finish(downloads[_random.Next(downloads.Count)].Key, (FetchOutcome)Math.Max(0, _random.Next(-6, 6)));
                    break;
                case < 55:
                    var seconds = _random.NextDouble() * 15;
                    Array.ForEach<Rig>([.. _anchors, _ferry], rig => rig.Pass(seconds));
                    break;
                case < 60
                    when anchor.Node.OpenRequests().FirstOrDefault(open => open.Source is not null) is { Item: not null } open:
                    anchor.Node.Collected(open.Request, _catalog.IndexOf(open.Item.Id));
                    break;
                case < 64:
                    Cut();
                    _link = new Link(_ferry, anchor);
                    break;
                case 64:
                    Cut();
                    break;
                case 65:
                    anchor.Node.BodyLost(_random.Next(_catalog.Count));
                    _ferry.Node.BodyLost(_random.Next(_catalog.Count));
                    break;
                case 66:
                    Restart(_random.Next(2) == 0 ? _catalog : RandomCatalog(_catalog.Stamp.Version + 1));
                    break;
                case < 70:
                    anchor.Node.Vitals = new Vitals(null, _random.Next(101));
                    break;
                case < 75 when _random.Next(3) is var side:
                    _standing[side]?.Cut();
                    _standing[side] = _random.Next(3) == 0 ? null : new Link(_anchors[side], _anchors[(side + 1) % 3]);
                    break;
                case < 105:
                    _link?.Step();
                    break;
                default:
                    var link = _standing[_random.Next(3)];
                    _ = link?.Step() == true && link.Step();
                    break;
            }
        }

        private void Check()
        {
            foreach (var anchor in _anchors)
            {
                var (cache, settings) = (anchor.Node.Cache, anchor.Node.Settings);
                var cached = cache.ToArray().Select(cache.CopyOf).ToList();
                var loose = anchor.Node.Hold.Parcels.Where(parcel => parcel.Value.Loose)
                    .Select(parcel => _catalog[parcel.Key]).ToList();
                Assert.InRange(cached.Sum(settings.Capacity.CostOf), 0, settings.Capacity.Amount);
                Assert.Equal(
                    loose.Concat(anchor.Fetches.Keys.Select(item => _catalog[item])).Sum(item => item.Bytes),
                    anchor.Node.Hold.Bytes);
                Assert.InRange(anchor.Node.Hold.Bytes, 0, settings.HoldBytes);
                Assert.InRange(anchor.Node.PendingRequests, 0, settings.MaxPending);
                Assert.InRange(anchor.Fetches.Values.Count(peer => peer is null), 0, settings.MaxUplinkFetches);
                Assert.Equal(cached.Concat(loose).OrderBy(item => item.Id), anchor.OnBoard.Values.OrderBy(item => item.Id));
            }

            var onFerry = _ferry.OnBoard.Values.Concat(_ferry.Fetches.Keys.Select(item => _catalog[item]))
                .Sum(item => item.Bytes);
            Assert.Equal(onFerry, _ferry.Node.Used);
            Assert.InRange(onFerry, 0, FerryCapacity.Amount);
        }

        private void Cut()
        {
            _link?.Cut();
            _link = null;
        }

        private void CutAll()
        {
            Cut();
            Array.ForEach(_standing, link => link?.Cut());
            Array.Clear(_standing);
        }

        private void Restart(Catalog catalog)
        {
            CutAll();
            _catalog = catalog;
            _ferry = _ferry.Restart(catalog, FerryCapacity);
            for (var at = 0; at < _anchors.Length; at++)
            {
                Collect(_anchors[at]);
                _anchors[at] = _anchors[at].Restart(catalog);
                _anchors[at].Policy.Fills = true;
            }
        }

        private void Collect(AnchorRig anchor) =>
            _ended.AddRange(anchor.Outcomes.Select(outcome => (anchor.Name, outcome.Request)));

        private Catalog RandomCatalog(long version) => Libraries.Of(
            version,
            Enumerable.Range(0, Items).Where(_ => _random.Next(10) > 0)
                .Select(item => (item, version: _random.Next(8) == 0 ? 2 : 1))
                .Select(one => Libraries.Item($"{one.item}", one.item * 37 * one.version % 700, one.version) with
                {
                    Pinned = _random.Next(15) == 0
                })
                .OrderBy(_ => _random.Next()).ToList());

        private AnchorRig RandomAnchor(string name) => AnchorRig.Start(_catalog, AnchorRig.InFleet(name) with
        {
            Capacity = _random.Next(2) == 0 ? Capacity.Items(_random.Next(8)) : Capacity.Bytes(_random.Next(3000)),
            HasUplink = _random.Next(5) > 0,
            MaxPending = _random.Next(5, 60),
            MaxOverdue = TimeSpan.FromSeconds(200),
            HoldBytes = _random.Next(600, 3000),
            HoldTime = TimeSpan.FromSeconds(_random.Next(3) * 100),
            DailyUplinkBytes = _random.Next(2) == 0 ? long.MaxValue : 5000,
        });
    }
}
