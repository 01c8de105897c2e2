using System.Text.Json.Nodes;
using System.Text.Unicode;
using UavAgent.Core.Fleet;
using UavAgent.Fleet.Flight;
using UavAgent.Fleet.Members;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Fleet.Bundles;

/// <summary>The text of every file of a bundle, by path, except the member's own key and certificate.</summary>
internal sealed class BundleFiles(FleetRegister fleet, FlightPlan plan, FleetKeys keys)
{
    public const string Config = "agent.json";
    public const string Waypoints = "mission.waypoints";

    /// <summary>firmware-config/network/firewall.nft opens this port.</summary>
    private const int BrokerPort = 8883;

    private const int LongestSsidBytes = 32;

    public static string ParametersFor(string firmware) => $"copter-{firmware}.param";

    public static Dictionary<string, string> OfBroker(FleetKeys keys) => new()
    {
        ["ca.crt"] = keys.Authority.CertificatePem,
        ["mosquitto.conf"] = FirmwareFile.Read("mosquitto.conf"),
        ["acl"] = FirmwareFile.Read("acl"),
    };

    public Dictionary<string, string> Of(Sortie sortie)
    {
        var node = sortie.Node;
        var (old, recent) = Parameters(sortie);
        Dictionary<string, string> files = new()
        {
            [Config] = FleetJson.Write(Configuration(node)),
            ["fleet.json"] = FleetJson.Write(Roster()),
            ["ca.crt"] = keys.Authority.CertificatePem,
            ["catalog.pub"] = keys.CatalogPublicPem,
            [Waypoints] = WaypointFormat.Write(sortie.Mission),
            ["mission.plan"] = PlanFormat.Write(sortie.Mission, fleet.Flight.MetresPerSecond),
            [ParametersFor("4.6")] = old,
            [ParametersFor("4.7")] = recent,
            ["install.sh"] = FirmwareFile.Read("install.sh"),
            ["uav-agent.txt"] = FirmwareFile.Read("uav-agent.txt"),
            ["system/etc/udev/rules.d/70-uav-agent-radios.rules"] = FirmwareFile.Read("70-uav-agent-radios.rules"),
            ["system/etc/NetworkManager/conf.d/uav-agent.conf"] = FirmwareFile.Read("NetworkManager.conf"),
            ["system/etc/systemd/system/uav-firewall.service"] = FirmwareFile.Read("uav-firewall.service"),
            ["system/etc/uav-agent/firewall.nft"] = FirmwareFile.Read("firewall.nft"),
            ["system/etc/systemd/network/50-uav-fleet.network"] =
                FirmwareFile.Read($"{RoleOf(node)}.network").Set("Address", $"{node.Address}/32"),
        };
        return files.Concat(node.Role == NodeRole.Anchor ? AccessPoints(node) : Station()).ToDictionary();
    }

    private static string RoleOf(Member node) => node.Role == NodeRole.Anchor ? "anchor" : "ferry";

    /// <summary>Cut between characters, and in hex, so that no title can be read as a setting.</summary>
    private static string PortalSsid(Site site)
    {
        Span<byte> ssid = stackalloc byte[LongestSsidBytes];
        Utf8.FromUtf16($"Relief {site.Title}", ssid, out _, out var length);
        return Convert.ToHexStringLower(ssid[..length]);
    }

    private JsonObject Configuration(Member node)
    {
        var config = new JsonObject
        {
            ["name"] = node.Name,
            ["role"] = RoleOf(node),
            ["fleetFile"] = "fleet.json",
            ["data"] = "/var/lib/uav-agent",
            ["capacity"] = "2GB",
            ["mavlink"] = "serial:/dev/ttyAMA0:921600",
            ["security"] = new JsonObject
            {
                ["ca"] = "ca.crt",
                ["certificate"] = "node.crt",
                ["key"] = "node.key",
                ["catalogKey"] = "catalog.pub",
            },
        };
        if (node.Site is { } site)
        {
            config["origin"] = fleet.Origin;
            config["listen"] = "0.0.0.0:80";
            config["peers"] = new JsonObject { ["listen"] = $"0.0.0.0:{BrokerPort}" };
            config["portal"] = new JsonObject { ["title"] = site.Title };
        }

        return config;
    }

    private object Roster() => new
    {
        Format = FleetPlan.FormatVersion,
        fleet.Flight.RadioRangeMetres,
        Anchors = plan.Loop.Select(anchor =>
            new { anchor.Name, anchor.Site!.Latitude, anchor.Site.Longitude, Address = $"{anchor.Address}:{BrokerPort}" }),
        Ferries = plan.Sorties.Where(sortie => sortie.Node.Role == NodeRole.Ferry)
            .Select(ferry => new FerryPlan(ferry.Node.Name, [.. ferry.Route.Select(anchor => anchor.Name)], ferry.Node.Group)),
    };

    /// <summary>4.7 renamed these, and changed centimetres to metres.</summary>
    private (string Old, string Recent) Parameters(Sortie sortie)
    {
        var (node, height, speed) = (sortie.Node, sortie.HeightMetres, fleet.Flight.MetresPerSecond);
        var old = FirmwareFile.Read($"{RoleOf(node)}-4.6.param").Set("SYSID_THISMAV", node.Number)
            .Set("RTL_ALT", Math.Round(height * 100));
        var recent = FirmwareFile.Read($"{RoleOf(node)}-4.7.param").Set("MAV_SYSID", node.Number).Set("RTL_ALT_M", height);
        return node.Role == NodeRole.Ferry ? (old.Set("WPNAV_SPEED", speed * 100), recent.Set("WP_SPD", speed)) : (old, recent);
    }

    private Dictionary<string, string> AccessPoints(Member anchor) => new()
    {
        ["system/etc/hostapd/fleet0.conf"] =
            FirmwareFile.Read("hostapd-fleet.conf").Set("ssid", $"uav-fleet-{keys.FleetId}").Set("wpa_psk", keys.WifiKey),
        ["system/etc/hostapd/portal0.conf"] = FirmwareFile.Read("hostapd-portal.conf").Set("ssid2", PortalSsid(anchor.Site!)),
        ["system/etc/wpa_supplicant/wpa_supplicant-mesh0.conf"] = FirmwareFile.Read("wpa_supplicant-mesh.conf")
            .Set("ssid", $"\"uav-mesh-{keys.FleetId}\"").Set("sae_password", $"\"{keys.MeshPassword}\""),
        ["system/etc/systemd/network/50-uav-portal.network"] = FirmwareFile.Read("portal.network"),
        ["system/etc/systemd/network/50-uav-mesh.network"] =
            FirmwareFile.Read("mesh.network").Set("Address", $"{anchor.Address}/24"),
        ["system/etc/systemd/system/uav-portal-dns.service"] = FirmwareFile.Read("uav-portal-dns.service"),
        ["system/etc/uav-agent/dnsmasq-portal.conf"] = FirmwareFile.Read("dnsmasq-portal.conf"),
    };

    private Dictionary<string, string> Station() => new()
    {
        ["system/etc/wpa_supplicant/wpa_supplicant-fleet0.conf"] =
            FirmwareFile.Read("wpa_supplicant-ferry.conf").Set("ssid", $"\"uav-fleet-{keys.FleetId}\"").Set("psk", keys.WifiKey),
    };
}
