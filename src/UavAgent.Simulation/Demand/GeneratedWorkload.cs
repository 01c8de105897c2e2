using System.Text;
using UavAgent.Core.Library;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Demand;

/// <summary>
/// The papers' demand: Poisson arrivals in each community, each for a rank drawn from a Zipf law. The communities' streams
/// are drawn as one, at their summed rate. Ranks are a random order of the catalog, so ids and numbers say nothing of them.
/// </summary>
internal sealed class GeneratedWorkload : IWorkload
{
    private readonly Scenario _scenario;
    private readonly Dice _dice;
    private readonly Rankings _rankings;
    private readonly CatalogItem[] _library;
    private readonly TimeSpan[] _tads;
    private readonly double _meanGapTicks;
    private ZipfLaw _law;
    private double _ticks;

    public GeneratedWorkload(Scenario scenario, int seed)
    {
        var (demand, anchors) = (scenario.Demand, scenario.Anchors.Count);
        _scenario = scenario;
        _dice = new Dice(seed, Purpose.Requests);
        _rankings = new Rankings(demand, scenario.Contents.Count, anchors, new Dice(seed, Purpose.Rankings));
        _law = new ZipfLaw(_rankings.Items, demand.Zipf);
        _library = MakeLibrary(new Dice(seed, Purpose.Sizes));
        _tads = MakeDeadlines(new Dice(seed, Purpose.Deadlines));
        _meanGapTicks = TimeSpan.TicksPerSecond / (demand.RequestsPerSecond * anchors);
        Catalog = Publish(version: 1);
        Changes = [.. PlanChanges().OrderBy(change => change.At)];
        DrawNextTime();
    }

    public Catalog Catalog { get; private set; }

    public TimeSpan NextAt { get; private set; }

    public IReadOnlyList<DemandChange> Changes { get; }

    public bool FollowsLaw => true;

    public Request TakeNext()
    {
        var anchor = _dice.Below(_scenario.Anchors.Count);
        var item = _rankings.ItemAt(anchor, _law.Draw(_dice));
        DrawNextTime();
        return new Request(anchor, item, _tads[item]);
    }

    public TrueDemand TruthAt(int anchor)
    {
        var shares = new double[Catalog.Count];
        for (var rank = 0; rank < shares.Length; rank++)
        {
            shares[_rankings.ItemAt(anchor, rank)] = _law.ShareOf(rank);
        }

        return new TrueDemand(shares, _tads[..shares.Length]);
    }

    private void DrawNextTime()
    {
        _ticks += _meanGapTicks * _dice.Exponential();
        NextAt = _ticks < _scenario.Duration.Ticks ? TimeSpan.FromTicks((long)_ticks) : TimeSpan.MaxValue;
    }

    private CatalogItem[] MakeLibrary(Dice dice)
    {
        var (mean, spread) = (_scenario.Contents.Bytes, _scenario.Contents.SizeSpread);
        return [.. Enumerable.Range(0, (int)_scenario.ItemsAtEnd).Select(item =>
        {
            var id = $"item-{item}";
            var bytes = Math.Round(mean * Math.Exp((spread * dice.Normal()) - (spread * spread / 2)));
            return new CatalogItem(id, ContentHash.Of(Encoding.UTF8.GetBytes(id)), (long)Math.Clamp(bytes, 1, Limits.ItemBytes));
        })];
    }

    /// <summary>
    /// A new item ranks after the first ones here. Deadlines stay out of the catalog, where they would give ranks away.
    /// </summary>
    private TimeSpan[] MakeDeadlines(Dice dice)
    {
        var tads = new TimeSpan[_library.Length];
        Array.Fill(tads, _scenario.Demand.Tad);
        foreach (var rule in _scenario.Demand.Deadlines)
        {
            for (var rank = rule.FromRank - 1; rank < Math.Min(rule.ToRank, tads.Length); rank++)
            {
                if (dice.Fraction() < rule.Share)
                {
                    tads[rank < _rankings.Shared.Count ? _rankings.Shared[rank] : rank] = rule.Tad;
                }
            }
        }

        return tads;
    }

    private IEnumerable<DemandChange> PlanChanges()
    {
        var shifts = _scenario.Demand.Shifts.SelectMany(shift =>
            shift.Times.Before(_scenario.Duration).Select(at => new DemandChange(at, IsShift: true, () => Apply(shift))));
        return _scenario.Demand.NewItems is { } added
            ? added.Times.Before(_scenario.Duration)
                .Select(at => new DemandChange(at, IsShift: false, () => Release(added))).Concat(shifts)
            : shifts;
    }

    private void Apply(Shift shift)
    {
        if (shift.Alternate)
        {
            _rankings.Alternate();
        }

        _rankings.Reshuffle(shift.Reshuffle);
        _rankings.Swap(shift.SwapProbability);
        _law = shift.Zipf is { } exponent ? new ZipfLaw(_rankings.Items, exponent) : _law;
    }

    private void Release(NewItems added)
    {
        _rankings.Add(added.Count, added.TopRanks);
        _law = new ZipfLaw(_rankings.Items, _law.Exponent);
        Catalog = Publish(Catalog.Stamp.Version + 1);
    }

    private Catalog Publish(long version) => new(new CatalogStamp(version, default, 0), _library.Take(_rankings.Items));
}
