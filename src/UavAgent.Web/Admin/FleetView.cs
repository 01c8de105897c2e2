using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;

namespace UavAgent.Web.Admin;

/// <summary>What the operator page shows: one node's knowledge of the fleet, or that of many nodes merged.</summary>
internal interface IFleetSource
{
    ValueTask<FleetView> ReadFleetAsync(CancellationToken cancellation);

    /// <returns>Null if the node cannot be asked from here.</returns>
    ValueTask<Inventory?> ReadInventoryAsync(InventoryQuery query, CancellationToken cancellation);
}

/// <summary>The document at <c>/api/fleet</c>. Clocks are not trusted, so it holds ages and no times.</summary>
/// <param name="Self">The node whose view this is; null for a merged one.</param>
internal sealed record FleetView(string? Self, double? RadioRangeMetres, IReadOnlyList<NodeView> Nodes)
{
    public IReadOnlyList<HistoryPoint> History { get; init; } = [];

    public IReadOnlyList<FleetProblem> Problems { get; init; } = [];

    /// <summary>The fleet as it is configured, before anything has been heard of it.</summary>
    public static FleetView Planned(FleetPlan? plan) => new(null, plan?.RadioRangeMetres, plan is null ? [] :
    [
        .. plan.Anchors.Select(anchor => new NodeView(anchor.Name, NodeRole.Anchor) { Site = anchor.Position }),
        .. plan.Ferries.Select(ferry => new NodeView(ferry.Name, NodeRole.Ferry) { Route = ferry.Route }),
    ]);
}

/// <param name="Node">Null if it is no one node's.</param>
internal sealed record FleetProblem(string? Node, string Text);

internal sealed record NodeView(string Name, NodeRole Role)
{
    /// <summary>Where an anchor is configured to stand.</summary>
    public GeoPoint? Site { get; init; }

    public IReadOnlyList<string> Route { get; init; } = [];

    /// <summary>The last that is known of its vehicle.</summary>
    public Sighting? Seen { get; init; }

    /// <summary>Null for a node that is known only through others.</summary>
    public NodeStatus? Status { get; init; }

    public double? StatusAgeSeconds { get; init; }

    /// <summary>Its next status is overdue, so what the last one says may no longer be true.</summary>
    public bool Silent { get; init; }
}

/// <param name="By">The node that knows it: the vehicle's own, or one that met it or was brought its report.</param>
internal sealed record Sighting(GeoPoint? Position, int? BatteryPercent, double AgeSeconds, string By);

/// <param name="Search">Part of an id or title.</param>
internal sealed record InventoryQuery(string Node, string Search, int Offset)
{
    public const int PageSize = 25;
}

/// <summary>
/// The document at <c>/api/inventory</c>: the most urgent of what is waited for, and one page of what is on board.
/// </summary>
internal sealed record Inventory(int PendingItems, IReadOnlyList<PendingItem> Pending, int Matches, IReadOnlyList<KeptItem> Kept);

/// <param name="DueInSeconds">Until the earliest deadline; negative once it has passed.</param>
/// <param name="Fetching">Null until a transfer has begun.</param>
internal sealed record PendingItem(
    string Id, string Title, int Requests, double WaitedSeconds, double DueInSeconds, Source? Fetching);

internal sealed record KeptItem(string Id, string Title, long Bytes, bool Pinned, bool Outdated, string Why);
