using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;

namespace UavAgent.Web;

/// <summary>All that the admin routes need of a node.</summary>
internal interface IStatusSource
{
    /// <summary>Whether the node has a catalog and its state machine is running.</summary>
    bool IsServing { get; }

    ValueTask<NodeStatus> ReadStatusAsync(CancellationToken cancellation);
}

/// <summary>The document at <c>/api/status</c>. Its names are a promise to outside scripts: add, but never rename.</summary>
internal sealed record NodeStatus
{
    public required string Name { get; init; }

    public required NodeRole Role { get; init; }

    public required string Version { get; init; }

    /// <summary>Null on a ferry, whose load the anchors plan.</summary>
    public string? Policy { get; init; }

    public double UptimeSeconds { get; init; }

    /// <summary>The uptime up to which everything is safe from a power cut. Null before the first save.</summary>
    public double? SavedAtSeconds { get; init; }

    public long CatalogVersion { get; init; }

    public int CatalogItems { get; init; }

    /// <summary>Requests that have ended; <see cref="Served"/> sums to it.</summary>
    public long Requests { get; init; }

    public ServedCounts Served { get; init; } = new(0, 0, 0, 0, 0);

    public int Pending { get; init; }

    /// <summary>Requests served in time without the uplink.</summary>
    public long Available { get; init; }

    /// <summary>By request, not by byte. Null before the first request.</summary>
    public double? Availability => Requests == 0 ? null : (double)Available / Requests;

    public double? MeanDelaySeconds { get; init; }

    public long UplinkBytes { get; init; }

    public UplinkStatus? Uplink { get; init; }

    public long Contacts { get; init; }

    public long Epochs { get; init; }

    public long FederationRounds { get; init; }

    /// <summary>Items that a ferry delivered after they had gone out on this anchor's want-list.</summary>
    public long WantsAnswered { get; init; }

    /// <summary>Cached items of which this anchor is the home.</summary>
    public int HomeItems { get; init; }

    /// <summary>Pinned items that are cached in their newest version.</summary>
    public int PinnedItems { get; init; }

    /// <summary>Cached items dropped because they expired or left the catalog.</summary>
    public long ItemsWithdrawn { get; init; }

    public required CacheStatus Cache { get; init; }

    public required PeerStatus Peers { get; init; }

    /// <summary>The anchors that this one can reach over standing links, nearest first.</summary>
    public IReadOnlyList<ClusterMember> Cluster { get; init; } = [];

    /// <summary>False on a ferry, and while the policy leaves caching to the other anchors of the cluster.</summary>
    public bool CacheDuty { get; init; }

    /// <summary>Served from a cache two or more hops away, since the last start or new catalog.</summary>
    public long RelayedRequests { get; init; }

    /// <summary>About how many addresses have used the public port in the last five minutes.</summary>
    public int ActiveClients { get; init; }

    /// <summary>Null when no flight controller is configured.</summary>
    public VehicleStatus? Vehicle { get; init; }

    /// <summary>Null on an anchor.</summary>
    public RouteStatus? Route { get; init; }

    /// <summary>This and the next are null in a status that came as telemetry.</summary>
    public StoreStatus? Store { get; init; }

    public JournalStatus? Journal { get; init; }

    /// <summary>Null when no ground broker is configured.</summary>
    public TelemetryStatus? Telemetry { get; init; }

    /// <summary>What the operator should know is wrong just now, a sentence each.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];
}

internal sealed record ServedCounts(long Cache, long Neighbour, long Ferry, long Uplink, long Unserved);

internal sealed record ClusterMember(string Name, int Hops);

/// <param name="DailyBudgetBytes">Null with no budget.</param>
internal sealed record UplinkStatus(UplinkState State, string? Cause, int Fetches, long SpentTodayBytes, long? DailyBudgetBytes);

/// <summary>An anchor's cache, or a ferry's cargo.</summary>
/// <param name="Used">In the unit of <paramref name="Capacity"/>, which <paramref name="Unit"/> names: bytes or items.</param>
/// <param name="HeldBytes">Beside the cache: fetches under way, and deliveries that wait to be collected.</param>
internal sealed record CacheStatus(int Items, long Bytes, long Used, long Capacity, string Unit, long HeldBytes);

/// <param name="RejectedMessages">Malformed messages, and models with absurd values.</param>
internal sealed record PeerStatus(IReadOnlyList<string> InContact, long BytesSent, long BytesReceived, long RejectedMessages)
{
    /// <summary>How often each kind of fault has happened on peer links since the start.</summary>
    public IReadOnlyDictionary<string, long>? Faults { get; init; }
}

/// <param name="Latitude">Null without a trusted fix.</param>
internal sealed record VehicleStatus(
    bool Connected, double? Latitude, double? Longitude, double? AltitudeMetres, int? BatteryPercent);

/// <param name="At">The anchor in range, by position.</param>
/// <param name="From"><c>mission</c> or <c>configuration</c>.</param>
internal sealed record RouteStatus(IReadOnlyList<string> Anchors, string? At, string? Next, string From);

/// <param name="BadBodies">Bodies found damaged since the start.</param>
/// <param name="Rebuilds">Damaged databases set aside since the start.</param>
internal sealed record StoreStatus(bool Writable, long UsedBytes, long FreeBytes, long BadBodies, long Rebuilds);

/// <param name="Dropped">Entries lost since the start, to a full queue or a disk that could not be written.</param>
internal sealed record JournalStatus(long Written, long Dropped);

/// <param name="Skipped">Reports left out to keep within the budget.</param>
internal sealed record TelemetryStatus(long Published, long Skipped, long Bytes);
