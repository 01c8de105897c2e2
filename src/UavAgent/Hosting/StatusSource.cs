using System.Reflection;
using System.Text.Json;
using UavAgent.Core.Library;
using UavAgent.Peering;
using UavAgent.Web;

namespace UavAgent.Hosting;

/// <summary>Gathers a node's status from its parts, for the admin routes and the ground station.</summary>
internal sealed class StatusSource(NodeHost host, Checkpoints checkpoints) : IStatusSource
{
    public static string Version { get; } =
        typeof(StatusSource).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    public bool IsServing => host.Catalog != Catalog.Empty;

    public TelemetryStatus? Telemetry { get; set; }

    public async ValueTask<NodeStatus> ReadStatusAsync(CancellationToken cancellation)
    {
        var (options, vehicle) = (host.Parts.Options, host.Parts.Flight?.State);
        var status = await host.Loop.AskAsync(() => host.Describe(new NodeStatus
        {
            Name = options.Name,
            Role = options.Role,
            Version = Version,
            UptimeSeconds = Math.Round(host.Now.TotalSeconds, 1),
            SavedAtSeconds = checkpoints.SavedAt is { } saved ? Math.Round(saved.TotalSeconds, 1) : null,
            CatalogVersion = host.Catalog.Stamp.Version,
            CatalogItems = host.Catalog.Count,
            Contacts = host.Node.Contacts,
            Cache = new CacheStatus(0, 0, 0, options.Capacity.Amount, options.Capacity.CountsItems ? "items" : "bytes", 0),
            Peers = host.Peers.Status,
        })).WaitAsync(cancellation);
        var (store, journal) = (host.Parts.Store.Health, host.Parts.Journal);
        string?[] others =
        [
            Prefixed("Store", store.Problem), Prefixed("Journal", journal.Problem),
            Prefixed("Flight controller", vehicle?.Problem),
        ];
        var faults = Enum.GetValues<PeerFault>()
            .ToDictionary(
                fault => JsonNamingPolicy.CamelCase.ConvertName($"{fault}"), fault => host.Peers.Options.Counters[fault]);
        return status with
        {
            Peers = status.Peers with { Faults = faults },
            Store = new StoreStatus(store.Problem is null, store.UsedBytes, store.FreeBytes, store.BadBodies, store.Rebuilds),
            Journal = journal.Status,
            Telemetry = Telemetry,
            Vehicle = vehicle is null ? null : new VehicleStatus(
                vehicle.LinkUp,
                vehicle.Position?.Latitude,
                vehicle.Position?.Longitude,
                vehicle.Position?.HeightMetres,
                vehicle.Battery?.Percent),
            Problems = [.. host.Parts.Problems.Current, .. others.OfType<string>()],
        };
    }

    private static string? Prefixed(string topic, string? cause) => cause is null ? null : $"{topic}: {cause}";
}
