using System.Diagnostics;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Hosting;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Vehicle;
using UavAgent.Web;

namespace UavAgent.Ferry;

/// <summary>What a ferry has that an anchor has not: a route, kept in step with the flight controller.</summary>
internal sealed class FerryHost : NodeHost
{
    private readonly FerrySettings _settings;
    private readonly VisitClock _visits = new(firstVisit: Random.Shared.Next());
    private Mission? _mission;

    public FerryHost(NodeParts parts)
        : base(parts)
    {
        var (options, fleet) =
            (parts.Options, parts.Options.Fleet ?? throw new UnreachableException("A ferry always has a fleet."));
        var plan = fleet.Ferries.Single(ferry => ferry.Name == options.Name);
        _settings = new FerrySettings(options.Capacity, options.Anchor.Anchors, plan.Group);
        Itinerary = new Itinerary(fleet, plan);
    }

    public Itinerary Itinerary { get; }

    public bool IsFetching => Fetches.Count > 0;

    private FerryNode Ferry => (FerryNode)Node;

    public override NodeStatus Describe(NodeStatus status) => status with
    {
        Cache = status.Cache with { Items = Ferry.Cargo.Count, Bytes = Parts.Shelf.Bytes, Used = Ferry.Used },
        Route = new RouteStatus(
            [.. Itinerary.Stops.Select(stop => stop.Anchor)],
            Itinerary.At,
            Itinerary.Next,
            Itinerary.FollowsMission ? "mission" : "configuration"),
    };

    protected override Node CreateNode(Catalog catalog) => new FerryNode(_settings, catalog, Itinerary, _visits, this);

    protected override Task<FetchResult> Download(RunningFetch fetch) => throw new UnreachableException("A ferry has no uplink.");

    protected override void Tick(VehicleState? vehicle)
    {
        if (vehicle?.Mission is { } mission && mission != _mission)
        {
            _mission = mission;
            Itinerary.FollowMission((mission.Loop?.Stops ?? mission.Stops).Select(stop =>
                (new GeoPoint(stop.Latitude, stop.Longitude), HoldOf(stop))));
        }

        Itinerary.Locate(Node.Vitals?.Position);
    }

    /// <summary>A hold is a float from the wire, so it may be anything.</summary>
    private TimeSpan HoldOf(MissionStop stop) =>
        TimeSpan.FromSeconds(stop.HoldSeconds is > 0 and < 86_400 ? stop.HoldSeconds / Parts.Options.Flight.MissionSpeedup : 0);
}
