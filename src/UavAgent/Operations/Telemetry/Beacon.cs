using System.Text.Json;
using System.Text.Json.Serialization;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Telemetry;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>
/// A node's telemetry report: JSON, for any MQTT tool to read, without what is zero or unknown. It holds totals, so a lost
/// report loses nothing, and the vehicles that the node last met, since a ferry has no uplink to speak for itself.
/// </summary>
internal sealed record Beacon
{
    public const int CurrentFormat = 1;

    private const int MostListed = 12;
    private const int LongestProblem = 120;
    private const long LargestCount = 1L << 52;

    private static readonly JsonSerializerOptions Json = new(AdminSite.Json)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
        RespectNullableAnnotations = true,
    };

    public int Format { get; init; }

    public NodeRole Role { get; init; }

    public string Version { get; init; } = "";

    public string? Policy { get; init; }

    /// <summary>Seconds between reports.</summary>
    public int Every { get; init; }

    public int Uptime { get; init; }

    /// <summary>The radio range, in metres.</summary>
    public int? Range { get; init; }

    /// <summary>Version and items.</summary>
    public long[] Catalog { get; init; } = [];

    /// <summary>By source, as <see cref="ServedCounts"/>, then available, pending, and the total delay in milliseconds.</summary>
    public long[] Requests { get; init; } = [];

    public UplinkState Uplink { get; init; }

    /// <summary>Uplink bytes in all and today, and the daily budget or 0.</summary>
    public long[] Spend { get; init; } = [];

    /// <summary>Items, bytes, capacity, 1 if that counts items, and items withdrawn.</summary>
    public long[] Cache { get; init; } = [];

    /// <summary>Contacts, bytes sent and received, rejected messages, epochs and federation rounds.</summary>
    public long[] Peers { get; init; } = [];

    /// <summary>Whether the flight controller is heard; null with none.</summary>
    public bool? Autopilot { get; init; }

    public bool Fix { get; init; }

    public int? Battery { get; init; }

    public string[]? InContact { get; init; }

    public string[]? Route { get; init; }

    public string[]? Problems { get; init; }

    /// <summary>The node itself comes first.</summary>
    public Mark[] Seen { get; init; } = [];

    public static byte[] Encode(FleetView view, TimeSpan interval)
    {
        for (var listed = MostListed; ; listed /= 2)
        {
            var bytes = JsonSerializer.SerializeToUtf8Bytes(Describe(view, interval, listed), Json);
            if (bytes.Length <= TelemetryReport.MaxPayloadBytes || listed == 0)
            {
                return bytes;
            }
        }
    }

    /// <exception cref="InvalidDataException">It is not a report, or not of a format that this release reads.</exception>
    public static Beacon Decode(ReadOnlySpan<byte> payload)
    {
        try
        {
            var format = JsonSerializer.Deserialize<Envelope>(payload, Json)?.Format;
            return format > CurrentFormat ? throw new InvalidDataException($"It has format {format}. Watch with a newer release.")
                : JsonSerializer.Deserialize<Beacon>(payload, Json) is { } beacon && beacon.IsSound() ? beacon
                : throw new InvalidDataException("A value in it is missing or out of range.");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException("It is not a UavAgent report.", error);
        }
    }

    public FleetView ToView(string node)
    {
        var own = Seen[0].ToView(node) with { Name = node, Role = Role, Route = Route ?? [] };
        return new FleetView(
            node, Range, [own with { Status = ToStatus(own) }, .. Seen.Skip(1).Select(mark => mark.ToView(node))]);
    }

    private static Beacon Describe(FleetView view, TimeSpan interval, int listed)
    {
        var own = view.Nodes.Single(node => node.Name == view.Self);
        var status = own.Status!;
        var (served, cache, peers) = (status.Served, status.Cache, status.Peers);
        var delay = (long)(1000 * (status.MeanDelaySeconds ?? 0) * (status.Requests - served.Unserved));
        var others = view.Nodes.Where(node => node != own && node.Seen is not null).OrderBy(node => node.Seen!.AgeSeconds);
        return new Beacon
        {
            Format = CurrentFormat,
            Role = status.Role,
            Version = status.Version,
            Policy = status.Policy,
            Every = (int)Math.Ceiling(interval.TotalSeconds),
            Uptime = (int)status.UptimeSeconds,
            Range = (int?)view.RadioRangeMetres,
            Catalog = [status.CatalogVersion, status.CatalogItems],
            Requests =
            [
                served.Cache, served.Neighbour, served.Ferry, served.Uplink, served.Unserved,
                status.Available, status.Pending, delay,
            ],
            Uplink = status.Uplink?.State ?? UplinkState.Absent,
            Spend = [status.UplinkBytes, status.Uplink?.SpentTodayBytes ?? 0, status.Uplink?.DailyBudgetBytes ?? 0],
            Cache = [cache.Items, cache.Bytes, cache.Capacity, cache.Unit == "items" ? 1 : 0, status.ItemsWithdrawn],
            Peers =
            [
                status.Contacts, peers.BytesSent, peers.BytesReceived, peers.RejectedMessages,
                status.Epochs, status.FederationRounds,
            ],
            Autopilot = status.Vehicle?.Connected,
            Fix = status.Vehicle?.Latitude is not null,
            Battery = status.Vehicle?.BatteryPercent,
            InContact = Some(peers.InContact, listed),
            Route = own.Route.Count <= 4 * listed ? Some(own.Route, own.Route.Count) : null,
            Problems = Some(status.Problems.Select(Shorten), listed / 3),
            Seen = [Mark.Of(own), .. others.Take(listed).Select(Mark.Of)],
        };
    }

    private static string[]? Some(IEnumerable<string> texts, int most) =>
        texts.Take(most).ToArray() is [_, ..] some ? some : null;

    private static string Shorten(string text) =>
        text.Length <= LongestProblem ? text : $"{string.Concat(text.EnumerateRunes().Take(LongestProblem))}...";

    private bool IsSound() => Format == CurrentFormat && Enum.IsDefined(Role) && Enum.IsDefined(Uplink) && Every > 0
        && this is { Catalog.Length: >= 2, Requests.Length: >= 8, Spend.Length: >= 3, Cache.Length: >= 5, Peers.Length: >= 6 }
        && Catalog.Concat(Requests).Concat(Spend).Concat(Cache).Concat(Peers).All(count => count is >= 0 and <= LargestCount)
        && (InContact ?? []).Concat(Route ?? []).Concat(Problems ?? []).All(text => text is not null)
        && Seen.Length > 0 && Seen.All(mark => mark?.IsSound() == true);

    private NodeStatus ToStatus(NodeView own)
    {
        var (served, countsItems, position) = (Requests[..4].Sum(), Cache[3] == 1, Fix ? own.Seen?.Position : null);
        return new NodeStatus
        {
            Name = own.Name,
            Role = Role,
            Version = Version,
            Policy = Policy,
            UptimeSeconds = Uptime,
            CatalogVersion = Catalog[0],
            CatalogItems = int.CreateSaturating(Catalog[1]),
            Requests = served + Requests[4],
            Served = new ServedCounts(Requests[0], Requests[1], Requests[2], Requests[3], Requests[4]),
            Available = Requests[5],
            Pending = int.CreateSaturating(Requests[6]),
            MeanDelaySeconds = served == 0 ? null : Requests[7] / 1000.0 / served,
            UplinkBytes = Spend[0],
            Uplink = Role == NodeRole.Ferry ? null : new UplinkStatus(Uplink, null, 0, Spend[1], Spend[2] == 0 ? null : Spend[2]),
            Cache = new CacheStatus(
                int.CreateSaturating(Cache[0]), Cache[1], Cache[countsItems ? 0 : 1], Cache[2],
                countsItems ? "items" : "bytes", 0),
            ItemsWithdrawn = Cache[4],
            Contacts = Peers[0],
            Peers = new PeerStatus(InContact ?? [], Peers[1], Peers[2], Peers[3]),
            Epochs = Peers[4],
            FederationRounds = Peers[5],
            Vehicle = Autopilot is { } heard
                ? new VehicleStatus(heard, position?.Latitude, position?.Longitude, null, Battery)
                : null,
            Problems = Problems ?? [],
        };
    }

    /// <param name="At">Latitude and longitude: where it was <paramref name="Age"/> seconds ago.</param>
    /// <param name="Site">Where an anchor is configured to stand, sent only when its position is unknown.</param>
    internal sealed record Mark(string Name, NodeRole Role, double[]? At, int? Age, int? Battery, double[]? Site)
    {
        public static Mark Of(NodeView node) => new(
            node.Name, node.Role, Pack(node.Seen?.Position), (int?)node.Seen?.AgeSeconds, node.Seen?.BatteryPercent,
            node.Seen?.Position is null ? Pack(node.Site) : null);

        public bool IsSound() =>
            Name is not null && FleetPlan.IsValidName(Name) && Enum.IsDefined(Role)
            && Age is null or >= 0 && IsPlace(At) && IsPlace(Site);

        public NodeView ToView(string by) =>
            new(Name, Role) { Site = Unpack(Site), Seen = Age is { } age ? new Sighting(Unpack(At), Battery, age, by) : null };

        private static bool IsPlace(double[]? pair) => pair is null or [>= -90 and <= 90, >= -180 and <= 180];

        /// <summary>Five decimals are about a metre.</summary>
        private static double[]? Pack(GeoPoint? point) =>
            point is { } at ? [Math.Round(at.Latitude, 5), Math.Round(at.Longitude, 5)] : null;

        private static GeoPoint? Unpack(double[]? pair) => pair is null ? null : new GeoPoint(pair[0], pair[1]);
    }

    private sealed record Envelope(int Format);
}
