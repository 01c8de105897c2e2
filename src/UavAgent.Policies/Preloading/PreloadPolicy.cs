using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Preloading;

/// <summary>
/// The papers' benchmarks, which know demand in advance and never learn (FedMAB, Eq. 5 to 12).
/// 1. Segment 1, a share λ of the cache, holds the best items: of the fleet, or of the anchor's own community.
/// 2. The fleet's best items that are in no segment 1 are dealt out to the anchors in turn, as their segments 2.
/// 3. A ferry takes what is best for its next anchor and not held there (Algorithm 1), or a roster (Algorithm 3).
/// Every anchor works out the whole fleet's placement for itself, taking the others to be of its own size.
/// </summary>
internal sealed class PreloadPolicy : CachePolicy
{
    private readonly PreloadTuning _tuning;
    private readonly Dictionary<string, Community> _communities = [];
    private readonly Community _usual;
    private readonly Community _own;
    private readonly Placement _firstSegment;
    private readonly Placement _placement;
    private readonly RequestPace _pace;
    private readonly RosterBook? _rosters;
    private Community _next;

    public PreloadPolicy(IAnchorView anchor, PreloadTuning tuning)
        : base(anchor)
    {
        _tuning = tuning;
        var demand = tuning.Forecast.Communities.ToDictionary(
            one => one.Anchor, one => ExpectedDemand.Of(tuning.Forecast, one, anchor.Catalog));
        var fleet = Describe(ExpectedDemand.Mean(demand.Values, anchor.Catalog.Count));
        if (tuning.Scheme is PreloadScheme.Pbc or PreloadScheme.Vbc)
        {
            _communities = demand.ToDictionary(one => one.Key, one => Describe(one.Value));
        }

        _usual = _communities.GetValueOrDefault(CommunityForecast.AnyAnchor, fleet);
        _next = _own = CommunityOf(anchor.Settings.Name);
        (_firstSegment, _placement) = Place(fleet);
        _pace = new RequestPace(anchor);
        _rosters = tuning.Selective ? new RosterBook(anchor, ValueAtNext, DemandAtNext) : null;
    }

    public override bool FillsFromPeers => true;

    public override IReadOnlyList<int> Prefetch => _placement.Items;

    public override void OnRequest(int item, TimeSpan tad) => _pace.Count(item, tad);

    public override void OnEpoch(Epoch epoch) => _pace.CloseEpoch();

    /// <summary>Values are at most 1, so what was not planned only ever takes space that the plan leaves free.</summary>
    public override double Score(int item) => _own.Values[item] + (_placement.Contains(item) ? 2 : 0);

    public override void PlanLoad(FerryLoad load)
    {
        _next = load.Route.Count > 0 ? CommunityOf(load.Route[0]) : _own;
        if (_rosters is null)
        {
            load.AddBest(load.Candidates(), ValueAtNext);
        }
        else
        {
            _rosters.Plan(load);
        }
    }

    public override string Explain(int item) =>
        _firstSegment.Contains(item)
            ? FormattableString.Invariant($"pre-loaded: forecast at {100 * _own.Demand.Shares[item]:0.###}% of requests")
        : _placement.Contains(item) ? "pre-loaded: the fleet's only copy, for ferries to share"
        : "in space that the forecast left free";

    public override void Save(ItemWriter writer) => _pace.Save(writer);

    public override void Restore(ItemReader reader) => _pace.Restore(reader);

    private static IEnumerable<int> BestFirst(Community community) =>
        Ranking.BestFirst(community.Values.Length, item => community.Values[item]).TakeWhile(item => community.Values[item] > 0);

    private Community Describe(ExpectedDemand demand) =>
        new(demand, _tuning.Scheme == PreloadScheme.Vbc ? demand.Values() : demand.Shares);

    private Community CommunityOf(string anchor) => _communities.GetValueOrDefault(anchor, _usual);

    private double ValueAtNext(int item) => _next.Values[item];

    private ItemDemand DemandAtNext(int item) => new(1 / (_next.Demand.Shares[item] * _pace.Rate), _next.Demand.Tad[item]);

    private (Placement FirstSegment, Placement Whole) Place(Community fleet)
    {
        string[] anchors = [.. Anchor.Settings.Anchors.Append(Anchor.Settings.Name).Distinct().Order(StringComparer.Ordinal)];
        var firsts = Array.ConvertAll(anchors, name => new Placement(Anchor, _tuning.Lambda).Fill(BestFirst(CommunityOf(name))));
        var wholes = Array.ConvertAll(firsts, first => new Placement(Anchor).Fill(first.Items));
        var placed = new ItemSet(Anchor.Catalog.Count, firsts.SelectMany(first => first.Items));
        var turns = new Queue<Placement>(wholes.Where(whole => !whole.IsFull));
        foreach (var item in BestFirst(fleet).Where(item => !placed.Contains(item)).TakeWhile(_ => turns.Count > 0))
        {
            var whole = turns.Dequeue();
            whole.TryAdd(item);
            if (!whole.IsFull)
            {
                turns.Enqueue(whole);
            }
        }

        var own = Array.IndexOf(anchors, Anchor.Settings.Name);
        return (firsts[own], wholes[own]);
    }

    private sealed record Community(ExpectedDemand Demand, double[] Values);
}
