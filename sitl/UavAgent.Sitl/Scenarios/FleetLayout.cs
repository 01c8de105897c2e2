using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Sitl.Emulator;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Scenarios;

/// <summary>
/// Turns a scenario's times into places and missions. Anchors stand on a ring whose sides take one transit to fly. Ferry
/// groups are spaced evenly around the loop: each takes off as far from its first stop as it has time to spare.
/// </summary>
internal sealed class FleetLayout
{
    private const float AnchorHeight = 20;
    private const float LowestFerryHeight = 26;
    private const float FerrySeparation = 2;

    /// <summary>The airfield where ArduPilot's simulator starts by default.</summary>
    private static readonly GeoPoint Centre = new(-35.363261, 149.165230);

    private readonly Scenario _scenario;

    public FleetLayout(Scenario scenario)
    {
        _scenario = scenario;
        var places = scenario.Anchors.Sites.Count > 0 ? scenario.Anchors.Sites : Ring();
        Anchors = [.. scenario.Anchors.Names.Zip(places, (name, place) => new AnchorSite(name, place, Address: ""))];
        Ferries = [.. scenario.Ferries.Names.Select((name, index) => new FerryPlan(name, RouteOf(index), GroupOf(index)))];

        var missions = Anchors.Select(anchor => (anchor.Name, Mission: HoverAt(anchor.Position)))
            .Concat(Ferries.Select((ferry, index) => (ferry.Name, Mission: LoopOf(ferry, index))));

        // The battery visibly drains, and lasts.
        var endurance = (scenario.Duration * 1.5) + TimeSpan.FromMinutes(1);
        Vehicles =
        [
            .. missions.Select((node, index) => new VehiclePlan(
                node.Name, (byte)(index + 1), scenario.Missions.GetValueOrDefault(node.Name, node.Mission), scenario.Speedup,
                scenario.Anchors.Batteries.GetValueOrDefault(node.Name, endurance) * scenario.Speedup)),
        ];
    }

    public IReadOnlyList<AnchorSite> Anchors { get; }

    public IReadOnlyList<FerryPlan> Ferries { get; }

    /// <summary>The anchors, then the ferries.</summary>
    public IReadOnlyList<VehiclePlan> Vehicles { get; }

    private static GeoPoint Around(GeoPoint centre, double metres, double turns) =>
        centre.Offset(metres * Math.Cos(Math.Tau * turns), metres * Math.Sin(Math.Tau * turns));

    private static MissionItem[] TakeOff(GeoPoint home, float height) =>
    [
        MissionItem.Home(home.Latitude, home.Longitude, (float)VehiclePlan.GroundAltitude),
        new(MavCommand.Takeoff, Altitude: height),
    ];

    private static IReadOnlyList<MissionItem> HoverAt(GeoPoint site) =>
        [.. TakeOff(site, AnchorHeight), new(MavCommand.LoiterUnlimited, site.Latitude, site.Longitude, AnchorHeight)];

    private GeoPoint[] Ring()
    {
        var count = _scenario.Anchors.Names.Count;
        var side = Airframe.MetresIn(_scenario.Ferries.Transit * _scenario.Speedup);
        var radius = count == 1 ? 0 : side / (2 * Math.Sin(Math.PI / count));
        return [.. Enumerable.Range(0, count).Select(index => Around(Centre, radius, (double)index / count))];
    }

    private string? GroupOf(int ferry) =>
        _scenario.Ferries.GroupSize > 1 ? $"g{(ferry / _scenario.Ferries.GroupSize) + 1}" : null;

    /// <summary>How far round the loop a ferry starts, counted in anchors.</summary>
    private double PhaseOf(int ferry)
    {
        var groups = Math.Ceiling((double)_scenario.Ferries.Names.Count / _scenario.Ferries.GroupSize);
        return ferry / _scenario.Ferries.GroupSize * Anchors.Count / groups;
    }

    private string[] RouteOf(int ferry) =>
        [.. Enumerable.Range((int)Math.Ceiling(PhaseOf(ferry)), Anchors.Count)
            .Select(stop => Anchors[stop % Anchors.Count].Name)];

    private IReadOnlyList<MissionItem> LoopOf(FerryPlan ferry, int index)
    {
        var (hover, transit) = (_scenario.Ferries.Hover * _scenario.Speedup, _scenario.Ferries.Transit * _scenario.Speedup);
        GeoPoint[] stops = [.. ferry.Route.Select(name => Anchors.First(anchor => anchor.Name == name).Position)];
        var firstStop = Math.Ceiling(PhaseOf(index));
        var home =
            Around(stops[0], Airframe.MetresIn((firstStop - PhaseOf(index)) * (hover + transit)), firstStop / Anchors.Count);
        var height = LowestFerryHeight + (index * FerrySeparation);

        // ArduPilot keeps a hold in whole seconds.
        var hold = MathF.Round((float)hover.TotalSeconds);
        return
        [
            .. TakeOff(home, height),
            .. stops.Select(stop => new MissionItem(MavCommand.LoiterTime, stop.Latitude, stop.Longitude, height, hold)),
            MissionItem.Jump(toSeq: 2, MissionItem.Forever),
        ];
    }
}
