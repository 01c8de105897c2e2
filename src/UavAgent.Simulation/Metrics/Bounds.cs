using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Metrics;

/// <summary>
/// What a community's availability could be, by arithmetic alone. Both figures assume instant links and no faults, and take the
/// mean deadline where deadlines differ. With sizes, space is filled by worth per byte, and the last item counts in part.
/// </summary>
internal sealed class Bounds(Scenario scenario, Catalog catalog)
{
    private readonly Capacity _anchor = scenario.Anchors.Capacity;
    private readonly FerrySpec _ferries = scenario.Ferries;
    private readonly double _meanBytes = catalog.Items.Average(item => (double)item.Bytes);

    /// <summary>In the unit of the anchor's capacity.</summary>
    private double FerrySpace => _ferries.Capacity.CountsItems == _anchor.CountsItems ? _ferries.Capacity.Amount
        : _anchor.CountsItems ? _ferries.Capacity.Amount / _meanBytes
        : _ferries.Capacity.Amount * _meanBytes;

    /// <summary>
    /// The best that ferries can do without knowing who is waiting: the time average of the share of requests that go to the top
    /// (anchor capacity + k × ferry capacity) items, where k ferries call at some time within the deadline.
    /// </summary>
    public double BlindCeiling(TrueDemand demand)
    {
        var shareIn = ShareIn(demand, item => demand.Shares[item]);
        var visits = VisitsWithin(demand.MeanTad);
        var (always, sometimes) = (Math.Floor(visits), visits - Math.Floor(visits));
        return ((1 - sometimes) * With(always)) + (sometimes * With(always + 1));

        double With(double groups) => shareIn(_anchor.Amount + (groups * _ferries.GroupSize * FerrySpace));
    }

    /// <summary>
    /// Eq. 17 of the FedMAB paper: P_A + P_access × P_MF, in shares of value (Eq. 11). Eq. 13 and 14 reduce to the visits within
    /// a deadline, capped at 1. Eq. 15's numerator is read as what all the ferries can carry: the best that the anchor lacks.
    /// </summary>
    public double Analytic(TrueDemand demand)
    {
        var shareIn = ShareIn(demand, demand.ValueOf);
        var onAnchor = shareIn(_anchor.Amount);
        var onFerries = shareIn(_anchor.Amount + (_ferries.Count * FerrySpace)) - onAnchor;
        return onAnchor + (Math.Min(1, VisitsWithin(demand.MeanTad)) * onFerries);
    }

    /// <summary>The most valuable items that fit in the anchor, best first.</summary>
    public int[] BestCache(TrueDemand demand)
    {
        var room = _anchor.Amount;
        return [.. ByDensity(demand, demand.ValueOf).TakeWhile(item => (room -= _anchor.CostOf(catalog[item])) >= 0)];
    }

    private double VisitsWithin(TimeSpan tad) => scenario.VisitInterval is { } interval ? (_ferries.Contact + tad) / interval : 0;

    private int[] ByDensity(TrueDemand demand, Func<int, double> worthOf) =>
        demand.RankedBy(item => worthOf(item) / CostOf(item));

    private double CostOf(int item) => Math.Max(1, _anchor.CostOf(catalog[item]));

    /// <returns>The largest share of the total worth that fits in a given space.</returns>
    private Func<double, double> ShareIn(TrueDemand demand, Func<int, double> worthOf)
    {
        var ranked = ByDensity(demand, worthOf);
        var total = ranked.Sum(worthOf);
        return room =>
        {
            var worth = 0.0;
            for (var at = 0; at < ranked.Length && room > 0; room -= CostOf(ranked[at++]))
            {
                worth += worthOf(ranked[at]) * Math.Min(1, room / CostOf(ranked[at]));
            }

            return worth / total;
        };
    }
}
