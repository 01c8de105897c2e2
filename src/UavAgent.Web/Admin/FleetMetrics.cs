using Prometheus;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;

namespace UavAgent.Web.Admin;

/// <summary>
/// The statuses in a view, in Prometheus's text format, labelled by node. Each scrape fills a new registry, so that a figure that
/// is no longer known, such as the battery of a silent flight controller, is absent rather than stuck at its last value.
/// </summary>
internal sealed class FleetMetrics(IMetricFactory metrics, string node)
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static async Task<byte[]> WriteAsync(FleetView fleet)
    {
        var registry = Metrics.NewCustomRegistry();
        foreach (var node in fleet.Nodes)
        {
            new FleetMetrics(Metrics.WithCustomRegistry(registry), node.Name).Add(node);
        }

        using var text = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(text);
        return text.ToArray();
    }

    private void Add(NodeView view)
    {
        if (view.Status is not { } status)
        {
            return;
        }

        Gauge("info", "The node's role, release and policy.", 1,
            ("role", status.Role == NodeRole.Anchor ? "anchor" : "ferry"), ("version", status.Version),
            ("policy", status.Policy ?? ""));
        Gauge("status_age_seconds", "The age of this node's figures.", view.StatusAgeSeconds);
        Gauge("uptime_seconds", "Time since the agent started.", status.UptimeSeconds);
        Gauge("problems", "Problems that the operator page shows.", status.Problems.Count);
        Gauge("catalog_version", "The catalog's version; 0 with none.", status.CatalogVersion);
        Gauge("catalog_items", "Items in the catalog.", status.CatalogItems);
        Gauge("cache_items", "Items in the cache or cargo.", status.Cache.Items);
        Gauge("cache_bytes", "Size of the cache or cargo.", status.Cache.Bytes);
        Gauge("cache_fill_ratio", "The part of the capacity in use.",
            (double)status.Cache.Used / Math.Max(1, status.Cache.Capacity));
        Gauge("flight_controller_up", "Whether its heartbeat is arriving.", Flag(status.Vehicle?.Connected));
        Gauge("battery_ratio", "The charge that is left.", status.Vehicle?.BatteryPercent / 100.0);
        Gauge("position_age_seconds", "The age of the last fix.",
            view.Seen is { Position: not null } seen ? seen.AgeSeconds : null);
        AddPeers(status);
        AddUpkeep(status);
        if (status.Role == NodeRole.Anchor)
        {
            AddRequests(status);
        }
    }

    private void AddRequests(NodeStatus status)
    {
        var (served, uplink) = (status.Served, status.Uplink);
        (string, long)[] sources =
        [
            ("cache", served.Cache), ("neighbour", served.Neighbour), ("ferry", served.Ferry), ("uplink", served.Uplink),
            ("unserved", served.Unserved),
        ];
        foreach (var (source, count) in sources)
        {
            Counter("requests", "Requests that have ended, by source.", count, ("source", source));
        }

        Counter("requests_available", "Requests served in time without the uplink.", status.Available);
        Counter("request_delay_seconds", "Time that served requests waited.",
            (status.Requests - served.Unserved) * (status.MeanDelaySeconds ?? 0));
        Gauge("requests_pending", "Requests that are waiting.", status.Pending);
        Counter("uplink_bytes", "Bytes over the uplink, with catalogs, telemetry and failed attempts.", status.UplinkBytes);
        Gauge("uplink_up", "Whether the last attempt worked.",
            uplink is { State: not UplinkState.Absent } ? Flag(uplink.State == UplinkState.Up) : null);
        Gauge("uplink_spent_today_bytes", "Uplink bytes in the budget's day.", uplink?.SpentTodayBytes);
        Gauge("uplink_daily_budget_bytes", "The daily budget.", uplink?.DailyBudgetBytes);
        Counter("epochs", "Learning epochs that have closed.", status.Epochs);
        Counter("federation_rounds", "Times that peers' models were merged.", status.FederationRounds);
        Counter("items_withdrawn", "Cached items dropped because they expired or left the catalog.", status.ItemsWithdrawn);
    }

    private void AddPeers(NodeStatus status)
    {
        var peers = status.Peers;
        Counter("contacts", "Visits between a ferry and an anchor.", status.Contacts);
        Gauge("peers_in_contact", "Links that are open.", peers.InContact.Count);
        Counter("peer_sent_bytes", "Bytes sent to peers.", peers.BytesSent);
        Counter("peer_received_bytes", "Bytes received from peers.", peers.BytesReceived);
        Counter("peer_rejected_messages", "Messages rejected as malformed, or for a model with absurd values.",
            peers.RejectedMessages);
        foreach (var (kind, count) in peers.Faults ?? new Dictionary<string, long>())
        {
            Counter("peer_faults", "Faults on peer links, by kind.", count, ("kind", kind));
        }
    }

    private void AddUpkeep(NodeStatus status)
    {
        Gauge("store_writable", "Whether the store takes new bodies.", Flag(status.Store?.Writable));
        Gauge("store_used_bytes", "Disk space that the store uses.", status.Store?.UsedBytes);
        Gauge("store_free_bytes", "Free space on its disk.", status.Store?.FreeBytes);
        Counter("store_bad_bodies", "Bodies found damaged.", status.Store?.BadBodies);
        Counter("store_rebuilds", "Damaged databases set aside.", status.Store?.Rebuilds);
        Counter("journal_written", "Journal entries written.", status.Journal?.Written);
        Counter("journal_dropped", "Journal entries lost to a full queue or disk.", status.Journal?.Dropped);
        Counter("telemetry_published", "Reports that the ground broker acknowledged.", status.Telemetry?.Published);
        Counter("telemetry_skipped", "Reports left out to keep within the budget.", status.Telemetry?.Skipped);
        Counter("telemetry_bytes", "Bytes spent on telemetry.", status.Telemetry?.Bytes);
    }

    private static double? Flag(bool? value) => value is null ? null : value.Value ? 1 : 0;

    private static string[] NamesOf((string Name, string Value)[] labels) => ["node", .. labels.Select(label => label.Name)];

    private string[] ValuesOf((string Name, string Value)[] labels) => [node, .. labels.Select(label => label.Value)];

    private void Gauge(string name, string help, double? value, params (string Name, string Value)[] labels)
    {
        if (value is { } known)
        {
            metrics.CreateGauge($"uav_agent_{name}", help, NamesOf(labels)).WithLabels(ValuesOf(labels)).Set(known);
        }
    }

    private void Counter(string name, string help, double? value, params (string Name, string Value)[] labels)
    {
        if (value is { } known)
        {
            metrics.CreateCounter($"uav_agent_{name}_total", help, NamesOf(labels)).WithLabels(ValuesOf(labels)).IncTo(known);
        }
    }
}
