using System.Net;
using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Fleet;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Links;
using UavAgent.Operations;
using UavAgent.Peering.Security;
using UavAgent.Storage;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Configuration;

/// <summary>One node's configuration, checked as a whole by <see cref="AgentOptionsReader"/>.</summary>
internal sealed record AgentOptions
{
    public required string Name { get; init; }

    public required NodeRole Role { get; init; }

    public required string DataFolder { get; init; }

    public required Capacity Capacity { get; init; }

    /// <summary>Null for a lone anchor.</summary>
    public required FleetPlan? Fleet { get; init; }

    public required AnchorSettings Anchor { get; init; }

    public required PolicyFactory Policy { get; init; }

    /// <summary>The share of one core that a policy may use in the background.</summary>
    public required double TrainingCpuShare { get; init; }

    /// <summary>A URL or a folder; null for a node with no uplink.</summary>
    public required string? Origin { get; init; }

    public required TimeSpan CatalogRefresh { get; init; }

    public required TimeSpan UplinkStall { get; init; }

    public required IPEndPoint Listen { get; init; }

    /// <summary>Null if none was configured: the usual loopback port is then used if it is free, and any other if not.</summary>
    public required IPEndPoint? Admin { get; init; }

    /// <summary>Null only if <see cref="Admin"/> is on loopback.</summary>
    public required AdminToken? AdminToken { get; init; }

    /// <summary>Null with no ground broker.</summary>
    public required TelemetrySettings? Telemetry { get; init; }

    /// <summary>Zero for no journal.</summary>
    public required long JournalBytes { get; init; }

    public required PortalOptions Portal { get; init; }

    public required StoreOptions Store { get; init; }

    public required PeerSettings Peers { get; init; }

    public required SecuritySettings Security { get; init; }

    public required FlightSettings Flight { get; init; }

    public required LogLevel LogLevel { get; init; }

    /// <summary>Stop when standard input closes, so that a supervisor that is killed leaves no agent behind.</summary>
    public required bool StopWithStdin { get; init; }
}

/// <param name="Broker">HOST:PORT of an external broker to use instead of the embedded one.</param>
/// <param name="Addresses">Where each anchor is reached: the fleet's address, unless this node overrides it.</param>
internal sealed record PeerSettings(
    IPEndPoint Listen, string? Broker, TimeSpan Silence, int MaxConnections, IReadOnlyDictionary<string, string> Addresses);

/// <param name="Credentials">With them, peer links use mutual TLS.</param>
/// <param name="CatalogKey">With it, only catalogs that it signed are accepted.</param>
internal sealed record SecuritySettings(NodeCredentials? Credentials, ECDsa? CatalogKey, string? KeyFile = null);

/// <param name="Source">Null with no flight controller.</param>
/// <param name="MissionSpeedup">How much faster than real time a simulated autopilot flies its holds.</param>
internal sealed record FlightSettings(MavlinkSource? Source, FlightLinkOptions Link, double MissionSpeedup);
