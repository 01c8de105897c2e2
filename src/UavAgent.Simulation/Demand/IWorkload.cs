using UavAgent.Core.Library;

namespace UavAgent.Simulation.Demand;

/// <summary>The library and the requests of one run. It depends on the seed, and on nothing that the fleet does.</summary>
internal interface IWorkload
{
    /// <summary>The items released so far. An item keeps its number in later catalogs.</summary>
    Catalog Catalog { get; }

    /// <summary>When the next request is made, or <see cref="TimeSpan.MaxValue"/> after the last.</summary>
    TimeSpan NextAt { get; }

    /// <summary>In order of time. The world applies each when its time comes.</summary>
    IReadOnlyList<DemandChange> Changes { get; }

    /// <summary>
    /// Whether <see cref="TruthAt"/> is the law that requests are drawn from, rather than a count made in hindsight.
    /// </summary>
    bool FollowsLaw { get; }

    Request TakeNext();

    /// <summary>What the community wants at present. Only the metrics and the pre-loading policies may know.</summary>
    TrueDemand TruthAt(int anchor);
}

internal readonly record struct Request(int Anchor, int Item, TimeSpan Tad);

/// <param name="IsShift">Whether tastes change, so that recovery is measured. False for a release of new items.</param>
internal sealed record DemandChange(TimeSpan At, bool IsShift, Action Apply);
