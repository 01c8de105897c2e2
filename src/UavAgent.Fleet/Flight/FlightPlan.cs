using UavAgent.Core.Fleet;
using UavAgent.Fleet.Members;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Fleet.Flight;

/// <summary>What one vehicle flies.</summary>
/// <param name="Route">The anchors that a ferry calls at, from the one where it launches. For an anchor, itself.</param>
/// <param name="HeightMetres">Above its launch point.</param>
/// <param name="WaitSeconds">How long a ferry waits after take-off for its place in the loop.</param>
internal sealed record Sortie(Member Node, IReadOnlyList<Member> Route, double HeightMetres, int WaitSeconds, Mission Mission);

/// <summary>
/// The missions of a fleet.
/// 1. All ferries fly one short tour of the anchors, in one direction, and hover beside each.
/// 2. Ferry k of n belongs k/n of the loop's time after the first. It launches at the next anchor from there, and waits aloft for
///    as long as it would have taken to arrive. So ferries that take off together are evenly spaced.
/// 3. Each ferry has a level of its own, above every anchor. Levels are measured from the sea, and written into each mission as a
///    height above that ferry's launch point, which is what its barometer measures.
/// </summary>
internal sealed class FlightPlan
{
    /// <summary>A ferry hovers this far north of an anchor: out of its antenna's null, and clear of it if it must land.</summary>
    public const double StandOffMetres = 20;

    // ArduCopter's defaults.
    private const double Acceleration = 2.5, ClimbRate = 2.5, DescentRate = 1.5;

    private const double PadSpacingMetres = 15;
    private const float GroundSpeed = 1, Unchanged = -1;

    private readonly FlightProfile _settings;
    private readonly double _highestAnchor;
    private readonly List<double> _arrivals = [0];

    /// <param name="fleet">It must have an anchor.</param>
    public FlightPlan(FleetRegister fleet)
    {
        var (anchors, ferries) = (fleet.Anchors, fleet.Ferries);
        _settings = fleet.Flight;
        KnowsElevations = anchors.All(anchor => anchor.Site!.ElevationMetres is not null);
        _highestAnchor = anchors.Max(anchor => GroundAt(anchor) + HeightOf(anchor));
        Loop = [.. Tour.Through([.. anchors.Select(anchor => anchor.Site!.Position)]).Select(index => anchors[index])];
        foreach (var (from, to) in Loop.Zip(Loop.Skip(1).Append(Loop[0])))
        {
            var metres = from.Site!.Position.MetresTo(to.Site!.Position);
            LoopMetres += metres;
            _arrivals.Add(_arrivals[^1] + _settings.HoverSeconds + SecondsToFly(metres));
        }

        Sorties =
            [.. anchors.Select(Hover), .. ferries.Select((ferry, index) => Circuit(ferry, LoopSeconds * index / ferries.Count))];
    }

    public IReadOnlyList<Member> Loop { get; }

    public double LoopMetres { get; }

    public double LoopSeconds => _arrivals[^1];

    /// <summary>If not, all sites are taken to be on one level.</summary>
    public bool KnowsElevations { get; }

    public IReadOnlyList<Sortie> Sorties { get; }

    /// <summary>From take-off, once round the loop, to landing.</summary>
    public double SecondsForOneLoop(Sortie ferry) =>
        (ferry.HeightMetres / ClimbRate) + ferry.WaitSeconds + LoopSeconds + (ferry.HeightMetres / DescentRate);

    /// <summary>The most by which a vehicle is above a site's ground.</summary>
    public double GreatestHeightOf(Sortie sortie) =>
        sortie.Node.Role == NodeRole.Ferry ? LevelOf(sortie.Node) - Loop.Min(GroundAt) : sortie.HeightMetres;

    /// <summary>The most by which a ferry is above an anchor that it calls at.</summary>
    public double GreatestGapOf(Sortie ferry) => LevelOf(ferry.Node) - Loop.Min(anchor => GroundAt(anchor) + HeightOf(anchor));

    private static MissionItem[] TakeOff(GeoPoint pad, double ground, double height) =>
    [
        MissionItem.Home(pad.Latitude, pad.Longitude, (float)ground),
        new(MavCommand.Takeoff, pad.Latitude, pad.Longitude, (float)height),
    ];

    private double GroundAt(Member anchor) => KnowsElevations ? anchor.Site!.ElevationMetres!.Value : 0;

    private double HeightOf(Member anchor) => anchor.Site!.HeightMetres ?? _settings.AnchorMetres;

    private double LevelOf(Member ferry) => _highestAnchor + ((ferry.Level + 2) * _settings.SeparationMetres);

    /// <summary>From rest to rest. A short leg never reaches full speed.</summary>
    private double SecondsToFly(double metres)
    {
        var speed = Math.Min(_settings.MetresPerSecond, Math.Sqrt(metres * Acceleration));
        return speed == 0 ? 0 : (metres / speed) + (speed / Acceleration);
    }

    private Sortie Hover(Member anchor)
    {
        var (site, height) = (anchor.Site!.Position, HeightOf(anchor));
        MissionItem loiter = new(MavCommand.LoiterUnlimited, site.Latitude, site.Longitude, (float)height);
        return new Sortie(anchor, [anchor], height, 0, new Mission([.. TakeOff(site, GroundAt(anchor), height), loiter]));
    }

    private Sortie Circuit(Member ferry, double phase)
    {
        // Half a second's grace, lest rounding send a ferry that is due at an anchor on to the next.
        var first = _arrivals.FindIndex(arrival => arrival >= phase - 0.5);
        var wait = (int)Math.Clamp(Math.Round(_arrivals[first] - phase), 0, ushort.MaxValue);
        Member[] route = [.. Loop.Skip(first), .. Loop.Take(first)];
        var height = Math.Round(LevelOf(ferry) - GroundAt(route[0]), 1);
        var pad = route[0].Site!.Position.Offset(StandOffMetres, (ferry.Level + 2) * PadSpacingMetres);
        List<MissionItem> items =
        [
            .. TakeOff(pad, GroundAt(route[0]), height),
            new(MavCommand.DoChangeSpeed, 0, 0, 0, GroundSpeed, (float)_settings.MetresPerSecond, Unchanged, 0,
                CoordinateFrame.Mission),
        ];
        if (wait > 0)
        {
            items.Add(new(MavCommand.LoiterTime, pad.Latitude, pad.Longitude, (float)height, wait));
        }

        var loopStart = items.Count;
        items.AddRange(route.Select(anchor => anchor.Site!.Position.Offset(StandOffMetres, 0)).Select(stop =>
            new MissionItem(MavCommand.LoiterTime, stop.Latitude, stop.Longitude, (float)height, _settings.HoverSeconds)));
        items.Add(MissionItem.Jump(loopStart, MissionItem.Forever) with { Frame = CoordinateFrame.Mission });
        return new Sortie(ferry, route, height, wait, new Mission(items));
    }
}
