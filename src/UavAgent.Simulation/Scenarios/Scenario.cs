using UavAgent.Core;
using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Scenarios;

/// <summary>
/// The world of one experiment. docs/simulator.md explains each setting; <see cref="ScenarioReader"/> has the defaults.
/// </summary>
internal sealed record Scenario(
    TimeSpan Duration,
    ContentSpec Contents,
    AnchorSpec Anchors,
    FerrySpec Ferries,
    LinkSpec Links,
    DemandSpec Demand,
    IReadOnlyList<Fault> Faults)
{
    /// <summary>Null where anchors have no positions, batteries or channels.</summary>
    public FieldSpec? Field { get; init; }

    public TimeSpan Loop => Anchors.Count * (Ferries.Hover + Ferries.Transit);

    /// <summary>From one group's arrival at an anchor to the next group's. Null without ferries.</summary>
    public TimeSpan? VisitInterval => Ferries.Count > 0 ? Loop / Ferries.Groups : null;

    /// <summary>The size of the generated library when the run ends.</summary>
    public long ItemsAtEnd =>
        Contents.Count + (Demand.NewItems is { } added ? added.Count * added.Times.CountBefore(Duration) : 0);
}

/// <param name="SizeSpread">
/// The standard deviation of the logarithm of an item's size, whose mean stays <paramref name="Bytes"/>.
/// </param>
internal sealed record ContentSpec(int Count, long Bytes, double SizeSpread);

internal sealed record AnchorSpec(int Count, Capacity Capacity, int ClusterSize, int MaxPending);

/// <param name="EarlyContact">The last part of the transit, which is already inside the anchor's radio range.</param>
internal sealed record FerrySpec(
    int Count, Capacity Capacity, int GroupSize, TimeSpan Hover, TimeSpan Transit, TimeSpan EarlyContact)
{
    public int Groups => Count / GroupSize;

    public TimeSpan Contact => EarlyContact + Hover;
}

/// <summary>Rates are bytes a second. Null is instant, or unlimited.</summary>
internal sealed record LinkSpec(long? PeerRate, long? UplinkRate, long? DailyUplinkBytes)
{
    public SatelliteLink Satellite { get; init; } = SatelliteLink.Paper;
}

/// <param name="Tastes">How many different rankings there are. Communities take them in turn around the ring.</param>
internal sealed record DemandSpec(
    double RequestsPerSecond,
    double Zipf,
    TimeSpan Tad,
    double SwapProbability,
    int SwapReach,
    int Tastes,
    IReadOnlyList<DeadlineRule> Deadlines,
    IReadOnlyList<Shift> Shifts,
    NewItems? NewItems);

/// <summary>Gives a deadline to a random share of the items in a range of the shared ranking. Ranks count from 1.</summary>
internal sealed record DeadlineRule(int FromRank, int ToRank, double Share, TimeSpan Tad);

/// <param name="Reshuffle">The share of items that trade places at random, in every community alike.</param>
/// <param name="SwapProbability">For another walk of swaps down each community's own ranking.</param>
/// <param name="Alternate">Changes to a second, unrelated ranking, or back.</param>
internal sealed record Shift(Recurrence Times, double Reshuffle, double SwapProbability, bool Alternate, double? Zipf);

/// <param name="TopRanks">Each new item enters the ranking at a random place among this many.</param>
internal sealed record NewItems(Recurrence Times, int Count, int TopRanks);

/// <param name="Every">Null for something that happens once.</param>
internal sealed record Recurrence(TimeSpan First, TimeSpan? Every)
{
    public long CountBefore(TimeSpan end) => First >= end ? 0 : 1 + ((end - First).Ticks - 1) / (Every?.Ticks ?? long.MaxValue);

    public IEnumerable<TimeSpan> Before(TimeSpan end) =>
        Enumerable.Range(0, (int)CountBefore(end)).Select(turn => First + TimeSpan.FromTicks(turn * (Every?.Ticks ?? 0)));
}

internal enum FaultKind
{
    /// <summary>The ferry and its cargo are gone. If the fault ends, an empty one takes its place.</summary>
    FerryLost,

    /// <summary>The anchor and its card are gone. If the fault ends, an empty one takes its place.</summary>
    AnchorLost,

    UplinkOutage,

    /// <summary>The ferry flies on, but can make no contact.</summary>
    RadioOutage,
}

/// <param name="Node">The anchor's or ferry's number, from 0. Null is all of them.</param>
/// <param name="Lasts">Null is for good.</param>
internal sealed record Fault(FaultKind Kind, int? Node, TimeSpan At, TimeSpan? Lasts);
