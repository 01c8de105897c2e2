using UavAgent.Core.Anchor;
using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Core.Caching;

/// <summary>All that a policy may know: what its own anchor has seen, and what contacts have told it.</summary>
internal interface IAnchorView
{
    AnchorSettings Settings { get; }

    Catalog Catalog { get; }

    /// <summary>Monotonic time. It starts anew with the process, so a policy saves durations, not times.</summary>
    TimeSpan Now { get; }

    /// <summary>The cached items that are in their current version. Not to be changed.</summary>
    ItemSet Holdings { get; }

    /// <summary>The latest report of each other anchor. They arrive late, twice, out of order or never.</summary>
    ReportBoard Reports { get; }

    FerryTraffic Traffic { get; }

    /// <summary>The anchors that can be reached over standing links, with their reports, which are at most seconds old.</summary>
    ClusterMap Cluster { get; }

    /// <summary>This anchor's own position and battery, if a flight controller reports them.</summary>
    Vitals? Vitals { get; }

    /// <summary>Tells the anchor that scores have changed outside an epoch.</summary>
    void Rescore();

    /// <summary>Tells the anchor that scores and <see cref="CachePolicy.Prefetch"/> have changed outside an epoch.</summary>
    void Replan();
}
