using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Bandits;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Plus;

/// <summary>
/// FedMAB's frame (a table of values at each anchor, federated through ferries; the top k cached; selective loading) with five
/// changes:
/// 1. No blind exploration. An anchor sees every request, cached or not, so it learns of every item and keeps what passes by.
/// 2. Peers are a prior, weighted by likeness (<see cref="FleetDemand"/>) and by how well they predict.
/// 3. It forgets at the speed that predicts best (<see cref="DemandModel"/>).
/// 4. Value is uplink bytes saved for the space taken, less what ferries can bring in time from an item's home
///    (<see cref="Homes"/>).
/// 5. Ferries carry want-lists, and bring back what is on them (<see cref="LoadPlanner"/>).
/// Anchors that can hear each other also avoid keeping the same items (<see cref="SharedCache"/>).
/// </summary>
internal sealed class PlusPolicy : CachePolicy
{
    /// <summary>The shared table is made anew when this share of the requests behind it is new, or the rate has halved.</summary>
    private const double TableTolerance = 0.03;

    /// <summary>
    /// A copy that the next anchor holds too is worth this much less, since ferries need something to take there.
    /// </summary>
    private const double Overlap = 0.05;

    /// <summary>In a cluster, an epoch closes after a cacheful of requests, within these limits.</summary>
    private const double LeastClusterEpoch = 50, MostClusterEpoch = 5000;

    private const double NearlyFull = 0.95;

    /// <summary>Requests a second. Before a rate is known, loads are still ranked by popularity.</summary>
    private const double LeastRate = 1e-6;

    /// <summary>
    /// An anchor with no requests of its own is still a home, so its rate counts as at least this share of the others'.
    /// </summary>
    private const double LeastOwnRate = 0.01;

    private readonly PlusTuning _tuning;
    private readonly double _clusterEpoch;
    private readonly DemandModel _demand;
    private readonly FleetDemand _fleet;
    private readonly RequestPace _pace;
    private readonly Homes _homes;
    private readonly SharedCache _shared;
    private readonly LoadPlanner _planner;
    private readonly HopelessMisses _hopeless;
    private readonly Dice _dice;
    private readonly HashSet<string> _onRoutes = [];

    /// <summary>Each item's size over the mean, where sizes differ; otherwise null.</summary>
    private readonly float[]? _sizes;
    private string? _next;
    private ItemSet? _heldAtNext;
    private Placement? _explored;
    private ModelTable? _table;
    private double _untilClusterEpoch;
    private long _requestsSinceTable;
    private double _rateInTable;
    private double _longestTad;
    private double _perPeerRequest;

    public PlusPolicy(IAnchorView anchor, PlusTuning tuning)
        : base(anchor)
    {
        var (catalog, capacity) = (anchor.Catalog, anchor.Settings.Capacity);
        var meanBytes = Math.Max(1, catalog.Items.Select(item => (double)item.Bytes).DefaultIfEmpty().Average());
        var slots = Math.Min(catalog.Count, capacity.CountsItems ? capacity.Amount : capacity.Amount / meanBytes);
        _tuning = tuning;
        _sizes = tuning.Value && catalog.Items.Any(item => item.Bytes != catalog[0].Bytes)
            ? [.. catalog.Items.Select(item => (float)(Math.Max(1, item.Bytes) / meanBytes))]
            : null;
        _demand = new DemandModel(catalog.Count, slots, tuning.Forgetting);
        (_fleet, _pace, _homes, _dice) =
            (new FleetDemand(catalog.Count), new RequestPace(anchor), new Homes(anchor), new Dice(anchor.Settings));
        _planner = new LoadPlanner(anchor, tuning.Wants);
        _hopeless = new HopelessMisses(anchor);
        _shared = new SharedCache(anchor);
        _untilClusterEpoch = _clusterEpoch = Math.Clamp(slots, LeastClusterEpoch, MostClusterEpoch);
    }

    /// <summary>Only into free space: to evict for an item that the ferry offers anyway would put less within reach.</summary>
    public override bool FillsFromPeers => UsedCapacity() < NearlyFull * Anchor.Settings.Capacity.Amount;

    public override int HomeItems =>
        Anchor.Holdings.ToArray().Count(item => _homes.Relief(_pace.TadOf(item)) > 0 && !_homes.IsAway(item));

    public override bool WantsEpoch => _untilClusterEpoch <= 0;

    public override bool SharesWants => _tuning.Wants;

    public override IReadOnlyList<int> Prefetch => _explored?.Items ?? _hopeless.Items;

    private OwnDemand OwnDemand => _demand.Lasting(_pace.Rate * (Anchor.Traffic.Loop?.TotalSeconds ?? 0));

    public override void OnRequest(int item, TimeSpan tad)
    {
        _pace.Count(item, tad);
        _longestTad = Math.Max(_longestTad, tad.TotalSeconds);
        _requestsSinceTable++;
        _untilClusterEpoch--;
        if (!Anchor.Holdings.Contains(item))
        {
            _homes.OnMiss(item, _pace.TadOf(item));
            _hopeless.OnMiss(item, tad);
        }

        if (_demand.Observe(item))
        {
            Anchor.Rescore();
        }
    }

    public override void OnAvailable(int item, Source source)
    {
        if (source == Source.Ferry)
        {
            _homes.OnDelivery(item, _pace.TadOf(item));
        }
    }

    public override void OnNeighbourReport(AnchorReport report)
    {
        if (_shared.IsNews(report))
        {
            _shared.Update(_pace.Rate, LeastOwnRate);
        }

        Anchor.Rescore();
    }

    public override double Score(int item)
    {
        if (_explored?.Contains(item) == true)
        {
            return double.MaxValue;
        }

        var share = _demand.ShareOf(item);
        if (_tuning.Value && _shared.IsActive)
        {
            return _shared.Weigh(item, share) * WorthOf(item, Anchor.Settings.Capacity);
        }

        if (_homes.Relief(_pace.TadOf(item)) is > 0 and var relief)
        {
            share += relief * (_homes.IsAway(item) ? -share : _perPeerRequest * _fleet.RateOf(item));
        }

        return share * (_heldAtNext?.Contains(item) == true ? 1 - Overlap : 1) * WorthOf(item, Anchor.Settings.Capacity);
    }

    public override void OnEpoch(Epoch epoch)
    {
        _pace.CloseEpoch();
        var peers = Anchor.LivePeers();
        FederationRounds += _fleet.Update(peers, OwnDemand) ? 1 : 0;
        _demand.SetPrior(_tuning.Peers ? _fleet.Prior : null);
        _demand.Publish();
        _perPeerRequest = _fleet.Rate > 0 ? 1 / Math.Max(_pace.Rate, LeastOwnRate * _fleet.Rate) : 0;
        _homes.Update(_tuning is { Value: true, Wants: true } ? peers.FindAll(IsLinked) : [], _longestTad);
        _heldAtNext = _tuning.Value ? peers.Find(peer => peer.Report.Anchor == _next)?.Report.Holdings : null;
        _shared.Update(_pace.Rate, LeastOwnRate);
        _untilClusterEpoch = _clusterEpoch;
        _hopeless.CloseEpoch(epoch.FerryPresent);
        if (_tuning.Explore)
        {
            var epsilon = BanditEquations.Epsilon(1, BanditTuning.PaperEpsilonDecay, epoch.Number);
            _explored = new Placement(Anchor, epsilon).Fill(_dice.Shuffled(Anchor.Catalog.Count));
        }
    }

    public override ModelTable ShareModel()
    {
        var own = OwnDemand;
        if (_table is null || _requestsSinceTable >= TableTolerance * own.Evidence || _pace.Rate < _rateInTable / 2)
        {
            var items = Ranking.Top(Anchor.Catalog.Count, Anchor.ModelRows(DemandTable.Columns), own.ShareOf);
            (_table, _requestsSinceTable) = (DemandTable.Write(items, own, _pace.Rate, _demand.SelfReliance, LowestScore()), 0);
            _rateInTable = _pace.Rate;
        }

        return _table;
    }

    public override void Inherit(ModelTable model)
    {
        if (DemandTable.From(model) is { } table)
        {
            _demand.Assume(table.Items.Select((item, row) => (item, table.ShareAt(row))), table.Evidence);
            _table = null;
        }
    }

    public override void PlanLoad(FerryLoad load)
    {
        if (load.Route.Count == 0)
        {
            return;
        }

        _next = load.Route[0];
        _onRoutes.UnionWith(load.Route);
        _planner.Plan(load, ProspectsAt(_next, load));
    }

    public override string Explain(int item)
    {
        var peers = Anchor.LivePeers();
        var text = FormattableString.Invariant($"expected in {100 * _demand.ShareOf(item):0.###}% of requests");
        if (_shared.IsActive)
        {
            text += _shared.KeeperOf(item) is { } keeper ? $"; a spare copy, {keeper} keeps it" : "; kept for the whole cluster";
        }
        else if (_homes.Relief(_pace.TadOf(item)) > 0)
        {
            text += _homes.IsAway(item)
                ? $"; a spare copy, its home is {_homes.HomeOf(item, peers) ?? "elsewhere"}"
                : "; this anchor is its home";
        }

        var wanting =
            peers.FindAll(peer => peer.Report.Wants.Any(want => want.Item == item && peer.MadeAt + want.Within > Anchor.Now));
        return wanting.Count == 0 ? text : $"{text}; wanted at {string.Join(", ", wanting.Select(peer => peer.Report.Anchor))}";
    }

    public override void Save(ItemWriter writer)
    {
        _demand.Save(writer);
        _pace.Save(writer);
    }

    public override void Restore(ItemReader reader)
    {
        _demand.Restore(reader);
        _pace.Restore(reader);
    }

    /// <summary>
    /// Uplink bytes saved by one hit, for each unit of capacity. Where capacity is in bytes, size cancels out. Where it counts
    /// items, bytes alone would keep a few films in place of what most people ask for, so the request and its bytes count alike.
    /// </summary>
    private double WorthOf(int item, Capacity capacity) =>
        capacity.CountsItems && _sizes is not null ? (1 + _sizes[item]) / 2 : 1;

    private long UsedCapacity() => Anchor.Settings.Capacity.CountsItems
        ? Anchor.Holdings.Count
        : Anchor.Holdings.ToArray().Sum(item => Anchor.Catalog[item].Bytes);

    private double LowestScore()
    {
        var lowest = Anchor.Holdings.Count > 0 ? double.MaxValue : 0;
        foreach (var item in Anchor.Holdings)
        {
            lowest = Math.Min(lowest, Score(item));
        }

        return lowest;
    }

    private bool IsLinked(Posting peer) => _onRoutes.Contains(peer.Report.Anchor) && _fleet.Knows(peer.Report.Anchor);

    /// <summary>
    /// Uses the next anchor's own shares, with ours in the place of its prior. Until it has reported, it is taken to be like us.
    /// </summary>
    private Func<int, Prospect> ProspectsAt(string next, FerryLoad load)
    {
        var (table, shares) = (_tuning.Peers ? _fleet.Focus(next) : null) ?? default;
        var (rate, reliance) = (table?.Rate ?? _pace.Rate, table?.SelfReliance ?? 0);
        var intake = new Intake(table, Anchor.Traffic.Loop);
        return item =>
        {
            var share = ((1 - reliance) * _demand.ShareOf(item)) + (shares is null ? 0 : reliance * shares[item]);
            var tad = _pace.TadOf(item);
            var relief = _homes.Relief(tad);
            var keepChance = intake.KeepChance(share * (1 - relief) * WorthOf(item, Anchor.Settings.Capacity));
            return new Prospect(Math.Max(rate, LeastRate) * share, tad, WorthOf(item, load.Capacity), relief, keepChance);
        };
    }
}
