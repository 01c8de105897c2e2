using UavAgent.Core.Anchor;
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

    /// <summary>Tells the anchor that scores have changed outside an epoch.</summary>
    void Rescore();
}
