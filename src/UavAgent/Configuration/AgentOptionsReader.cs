using System.Net;
using System.Text;
using Microsoft.Extensions.Logging;
using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Links;
using UavAgent.Operations;
using UavAgent.Origin;
using UavAgent.Peering.Security;
using UavAgent.Policies;
using UavAgent.Storage;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Configuration;

/// <summary>Reads every setting of a node before it complains, so that one start lists every mistake with its remedy.</summary>
internal static class AgentOptionsReader
{
    private static readonly IPEndPoint DefaultListen = new(IPAddress.Any, 8080);
    private static readonly IPEndPoint DefaultPeerListen = new(IPAddress.Any, 1883);

    /// <returns>Null for a lone anchor.</returns>
    public static FleetPlan? ReadFleet(Settings settings)
    {
        var root = settings.Root;
        if (root.Path("fleetFile") is { } fleetFile && Attempt(root, "fleetFile", () => Settings.Load(fleetFile)) is { } shared)
        {
            settings.Merge(shared, under: "fleet");
        }

        return root.Has("fleet") ? FleetReader.Read(root.Section("fleet")) : null;
    }

    /// <param name="needsOrigin">Whether a new lone anchor must have one. One that is being filled need not.</param>
    /// <exception cref="BadInputException">With every problem.</exception>
    public static AgentOptions Read(Settings settings, bool needsOrigin = true)
    {
        var (root, fleet) = (settings.Root, ReadFleet(settings));
        var (name, role) = ReadIdentity(root, fleet);
        var data = root.Path("data") ?? Path.GetFullPath("uav-agent-data");
        var capacity = root.Capacity("capacity", Capacity.Bytes(2_000_000_000));
        var uplink = root.Section("uplink");
        var origin = ReadOrigin(root, isLone: needsOrigin && fleet is null && role == NodeRole.Anchor, data);
        var anchor = ReadAnchor(root, new AnchorSettings(name, capacity) { HasUplink = origin is not null }, fleet);
        var admin = ReadEndPoint(root, "admin");
        var security = ReadSecurity(root.Section("security"), name, role, inFleet: fleet is not null);
        var options = new AgentOptions
        {
            Name = name,
            Role = role,
            DataFolder = data,
            Capacity = capacity,
            Fleet = fleet,
            Anchor = anchor,
            Policy = PolicyRegistry.Configure(
                root.Choice("policy", PolicyRegistry.Default, PolicyRegistry.Names), root.Section("tuning")),
            TrainingCpuShare = root.Section("tuning").Number("cpuShare", 0.1, min: 0.01, max: 1),
            Origin = origin,
            CatalogRefresh = root.Seconds("catalogRefreshSeconds", 600, min: 0.1),
            UplinkStall = uplink.Seconds("stallSeconds", 30, min: 0.1, max: 3600),
            Listen = ReadEndPoint(root, "listen") ?? DefaultListen,
            Admin = admin,
            AdminToken = AdminToken.Read(root, admin),
            Telemetry = TelemetrySettings.Read(root, security.Credentials),
            JournalBytes = Journal.ReadSize(root),
            Portal = PortalOptions.Read(root),
            Store = new StoreOptions
            {
                ReserveBytes = root.Bytes("diskReserve", new StoreOptions().ReserveBytes),
                MaxPartialBytes = anchor.HoldBytes,
            },
            Peers = ReadPeers(root.Section("peers"), fleet, role),
            Security = security,
            Flight = ReadFlight(root),
            LogLevel = root.Enum("logLevel", LogLevel.Information),
            StopWithStdin = root.Boolean("stopWithStdin"),
        };
        if (role == NodeRole.Anchor && options.Listen.Port != 0 && options.Listen.Port == options.Admin?.Port)
        {
            root.Reject(
                "admin", $"Port {options.Listen.Port} is also the public port. Give the admin routes a port of their own.");
        }

        settings.ThrowIfInvalid();
        return options;
    }

    private static (string Name, NodeRole Role) ReadIdentity(SettingsSection root, FleetPlan? fleet)
    {
        var (name, role) = (root.Text("name"), root.OptionalEnum<NodeRole>("role"));
        if (fleet is null)
        {
            if (role == NodeRole.Ferry)
            {
                root.Reject(
                    "role",
                    "A ferry needs a fleet to fly for. Pass --config FILE with a \"fleet\" section, as `fleet init` writes it.");
            }

            if (name is not null && !FleetPlan.IsValidName(name))
            {
                root.Reject("name", $"{Spelling.Quote(name)} is not a valid name. {FleetReader.NameRule}");
            }

            return (name ?? "anchor", role ?? NodeRole.Anchor);
        }

        var listed = name is null ? null : fleet.RoleOf(name);
        if (name is null)
        {
            root.Reject("name", "It is missing. Say which node of the fleet this is.");
        }
        else if (listed is null)
        {
            var names = fleet.Anchors.Select(anchor => anchor.Name).Concat(fleet.Ferries.Select(ferry => ferry.Name));
            root.Reject(
                "name",
                $"{Spelling.Quote(name)} is in neither fleet.anchors nor fleet.ferries. Add it there."
                + Spelling.Suggest(name, names));
        }
        else if (role is not null && role != listed)
        {
            root.Reject("role", $"The fleet lists {Spelling.Quote(name)} under the other role. Change the role or the name.");
        }

        return (name ?? "anchor", listed ?? role ?? NodeRole.Anchor);
    }

    /// <summary>
    /// A node that has run before serves what it stored, so its origin may be gone. At a first start that is a slip.
    /// </summary>
    private static string? ReadOrigin(SettingsSection root, bool isLone, string data)
    {
        var firstStart = !Directory.Exists(data) || NodeStore.ReadFormat(data) is null;
        var origin = root.Text("origin") is { } text && text.Contains("://", StringComparison.Ordinal)
            ? text
            : root.Path("origin");
        if (origin is null)
        {
            if (isLone && firstStart && !root.Has("origin"))
            {
                root.Reject(
                    "origin",
                    "A lone anchor has nothing to serve without one. Pass --origin URL, or a folder made by `catalog build`.");
            }

            return null;
        }

        using var client = Attempt(root, "origin", () => new OriginClient(origin));
        if (client is { IsFolder: true } && firstStart && !File.Exists(Path.Combine(client.Name, OriginLayout.Catalog)))
        {
            root.Reject("origin", Directory.Exists(client.Name)
                ? $"{Spelling.Printable(origin)} has no {OriginLayout.Catalog}. "
                    + "Make an origin with `uav-agent catalog build DIR --out ORIGIN`."
                : $"There is no folder {Spelling.Printable(origin)}. "
                    + "Give an http(s):// address, or a folder made by `catalog build`.");
        }

        return origin;
    }

    private static AnchorSettings ReadAnchor(SettingsSection root, AnchorSettings defaults, FleetPlan? fleet)
    {
        var (uplink, requests) = (root.Section("uplink"), root.Section("requests"));
        var budget = uplink.OptionalBytes("dailyBudget");
        var reserve = uplink.Bytes("pinnedReserve", budget / 10 ?? 0);
        if (reserve > (budget ?? 0))
        {
            uplink.Reject(
                "pinnedReserve", "The reserve is a part of uplink.dailyBudget. Set a budget that is at least as large.");
        }

        return defaults with
        {
            Anchors = fleet is null ? defaults.Anchors : [.. fleet.Anchors.Select(anchor => anchor.Name)],
            HasFerries = fleet?.Ferries.Count > 0,
            Seed = root.Integer("seed", (int)ContentHash.Of(Encoding.UTF8.GetBytes(defaults.Name)).Prefix & int.MaxValue, min: 0),
            LongestEpoch = root.Seconds(
                "longestEpochSeconds", fleet?.Ferries.Count > 0 ? defaults.LongestEpoch.TotalSeconds : 600, min: 0.1),
            LowBatteryPercent = root.Integer("lowBatteryPercent", defaults.LowBatteryPercent, min: 0, max: 100),
            MaxPending = requests.Integer("maxPending", defaults.MaxPending, min: 1, max: 1_000_000),
            MaxOverdue = requests.Seconds("maxOverdueSeconds", defaults.MaxOverdue, min: 1),
            HoldBytes = requests.Bytes("holdSpace", defaults.HoldBytes, min: 1),
            HoldTime = requests.Seconds("holdSeconds", defaults.HoldTime, min: 10),
            MaxUplinkFetches = uplink.Integer("maxFetches", defaults.MaxUplinkFetches, min: 1, max: 64),
            DailyUplinkBytes = budget ?? long.MaxValue,
            PinnedReserveBytes = reserve,
        };
    }

    private static PeerSettings ReadPeers(SettingsSection peers, FleetPlan? fleet, NodeRole role)
    {
        var overrides = peers.Section("addresses");
        var addresses = (fleet?.Anchors ?? []).DistinctBy(anchor => anchor.Name).ToDictionary(
            anchor => anchor.Name,
            anchor => overrides.OptionalHostPort(anchor.Name)?.ToString()
                ?? (role == NodeRole.Anchor ? anchor.MeshAddress : null) ?? anchor.Address);
        return new PeerSettings(
            ReadEndPoint(peers, "listen") ?? DefaultPeerListen,
            peers.OptionalHostPort("broker")?.ToString(),
            peers.Seconds("silenceSeconds", 10, min: 1, max: 600),
            peers.Integer("maxConnections", 32, min: 1, max: FleetPlan.MaxNodes),
            addresses);
    }

    private static SecuritySettings ReadSecurity(SettingsSection security, string name, NodeRole role, bool inFleet)
    {
        var (ca, certificate, key) = (security.Path("ca"), security.Path("certificate"), security.Path("key"));
        NodeCredentials? credentials = null;
        if (ca is not null && certificate is not null && key is not null)
        {
            credentials = Attempt(security, "", () => NodeCredentials.Load(ca, certificate, key));
        }
        else if ((ca ?? certificate ?? key) is not null)
        {
            security.Reject("", "TLS needs all three of ca, certificate and key. Name the files of this node's bundle.");
        }

        if (credentials is not null && (credentials.Name, credentials.Role) != (name, role))
        {
            security.Reject(
                "certificate",
                $"It was issued to {credentials.Role} {credentials.Name}, not to {role} {name}. Use this node's own bundle.");
        }

        var catalogKey = security.Path("catalogKey") is { } path
            ? Attempt(security, "catalogKey", () => CatalogKey.LoadPublic(path))
            : null;
        var isOpen = (ca ?? certificate ?? key) is null || (credentials is not null && !security.Has("catalogKey"));
        if (!security.Boolean("insecure") && inFleet && isOpen)
        {
            security.Reject("", "A fleet needs ca, certificate, key and catalogKey, or anyone in range can pose as a node. "
                + "Use a bundle from `uav-agent fleet init`; on a test bench, set \"security\": {\"insecure\": true}.");
        }

        return new SecuritySettings(credentials, catalogKey, key);
    }

    private static FlightSettings ReadFlight(SettingsSection root)
    {
        MavlinkSource? source = null;
        if (root.Text("mavlink", "none") is var text && !text.Equals("none", StringComparison.OrdinalIgnoreCase)
            && !MavlinkSource.TryParse(text, out source, out var problem))
        {
            root.Reject("mavlink", problem);
        }

        SigningKey? key = null;
        if (root.Path("mavlinkSigningKeyFile") is { } path
            && Attempt(root, "mavlinkSigningKeyFile", () => TextFile.ReadAll(path)) is { } secret
            && !SigningKey.TryParse(secret.Trim(), out key))
        {
            root.Reject(
                "mavlinkSigningKeyFile", "The file holds no key. Put in it 64 hex digits, or the ground station's passphrase.");
        }

        var link = new FlightLinkOptions
        {
            SigningKey = key,
            SystemId = (byte?)root.OptionalInteger("mavlinkSystemId", min: 1, max: 254),
        };
        return new FlightSettings(source, link, root.Number("missionSpeedup", 1, min: 0.01, max: 1000));
    }

    public static IPEndPoint? ReadEndPoint(SettingsSection section, string key)
    {
        var address = section.OptionalHostPort(key);
        if (address is { EndPoint: null } named)
        {
            section.Reject(
                key,
                $"{Spelling.Quote(named.Host)} is not an IP address. Use one of this machine's, or 0.0.0.0 for all of them.");
        }

        return address?.EndPoint;
    }

    /// <summary>Files another reader's complaints under the key that led to it.</summary>
    private static T? Attempt<T>(SettingsSection section, string key, Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (BadInputException error)
        {
            section.Reject(key, string.Join(' ', error.Problems));
            return null;
        }
    }
}
