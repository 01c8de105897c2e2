using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Missions;

/// <summary>A place that a mission flies to. It is the current item during both the travel and the hold.</summary>
/// <param name="HoldsForever">An unlimited loiter, which ends the mission. Its <paramref name="HoldSeconds"/> is 0.</param>
internal sealed record MissionStop(int Seq, double Latitude, double Longitude, double HoldSeconds, bool HoldsForever = false);

/// <param name="Repeats">How often the jump is taken, or null for ever. The autopilot never says how many are left.</param>
/// <param name="Stops">One lap, in flying order.</param>
internal sealed record MissionLoop(int FirstSeq, int JumpSeq, int? Repeats, IReadOnlyList<MissionStop> Stops);

/// <summary>
/// A mission, and the route that it flies. The route is found by walking the items once, as the autopilot would.
/// <list type="number">
/// <item>Home is skipped. Waypoints, loiters and landings are stops; one at 0,0 is where the previous one was.</item>
/// <item>A jump to an item not yet visited is followed. A jump back is a loop; of several, the last one reached is kept.</item>
/// <item>The walk ends at an endless loop, an unlimited loiter or a return to launch.</item>
/// </list>
/// </summary>
internal sealed class Mission
{
    private readonly List<MissionStop> _stops = [];

    /// <param name="startsWithHome">ArduPilot keeps home as item 0. Other autopilots fly that item.</param>
    public Mission(IEnumerable<MissionItem> items, bool startsWithHome = true)
    {
        Items = [.. items];
        Home = startsWithHome && Items.Count > 0 ? Items[0] : null;
        Loop = Walk();
    }

    /// <summary>Every item, by sequence number, with home.</summary>
    public IReadOnlyList<MissionItem> Items { get; }

    public MissionItem? Home { get; }

    /// <summary>Every stop once, in the order in which they are first flown to.</summary>
    public IReadOnlyList<MissionStop> Stops => _stops;

    public MissionLoop? Loop { get; }

    private int FirstFlown => Home is null ? 0 : 1;

    /// <summary>Home is left out, because the autopilot rewrites it as its estimate settles.</summary>
    public bool FliesAs(Mission other) =>
        Items.Skip(FirstFlown).SequenceEqual(other.Items.Skip(other.FirstFlown)) && Stops.SequenceEqual(other.Stops);

    /// <summary>The stop that follows the one numbered <paramref name="seq"/>, assuming that the loop goes on.</summary>
    public MissionStop? StopAfter(int seq) => Loop is { Stops: [var first, ..] lap } && lap[^1].Seq == seq
        ? first
        : Stops.SkipWhile(stop => stop.Seq != seq).ElementAtOrDefault(1);

    private MissionLoop? Walk()
    {
        (int FirstSeq, int JumpSeq, int? Repeats, Range Stops)? loop = null;
        Dictionary<int, int> stopsBefore = [];
        var seq = FirstFlown;
        while (seq < Items.Count && stopsBefore.TryAdd(seq, _stops.Count))
        {
            var item = Items[seq];
            var target = JumpTarget(item);
            if (target is { } back && stopsBefore.TryGetValue(back, out var firstStop))
            {
                loop = (back, seq, item.Param2 < 0 ? null : (int)item.Param2, firstStop.._stops.Count);
                seq = item.Param2 < 0 ? Items.Count : seq + 1;
                continue;
            }

            Visit(seq, item);
            seq = item.Command is MavCommand.ReturnToLaunch or MavCommand.LoiterUnlimited ? Items.Count : target ?? seq + 1;
        }

        return loop is { } found ? new(found.FirstSeq, found.JumpSeq, found.Repeats, _stops[found.Stops]) : null;
    }

    private int? JumpTarget(MissionItem item)
    {
        var target = item.Command switch
        {
            MavCommand.DoJump => (int)item.Param1,
            MavCommand.DoJumpTag =>
                Items.TakeWhile(tag => tag.Command != MavCommand.JumpTag || tag.Param1 != item.Param1).Count(),
            _ => -1,
        };
        return (int)item.Param2 != 0 && target >= FirstFlown && target < Items.Count ? target : null;
    }

    private void Visit(int seq, MissionItem item)
    {
        var seconds = float.IsFinite(item.Param1) && item.Param1 > 0 ? item.Param1 : 0;
        switch (item.Command)
        {
            case MavCommand.Waypoint or MavCommand.SplineWaypoint or MavCommand.LoiterTime:
                AddStop(seq, item, seconds);
                break;
            case MavCommand.LoiterUnlimited or MavCommand.LoiterTurns or MavCommand.LoiterToAltitude
                or MavCommand.Land or MavCommand.VtolLand or MavCommand.PayloadPlace:
                AddStop(seq, item, 0);
                break;
            case MavCommand.NavDelay:
                AddStop(seq, new MissionItem(item.Command), seconds);
                break;
        }
    }

    private void AddStop(int seq, MissionItem item, double holdSeconds)
    {
        (double Latitude, double Longitude)? place =
            item.HasPosition ? (item.Latitude, item.Longitude)
            : (item.Latitude, item.Longitude) != (0, 0) ? null
            : _stops is [.., var previous] ? (previous.Latitude, previous.Longitude)
            : Home is { HasPosition: true } ? (Home.Latitude, Home.Longitude)
            : null;
        if (place is var (latitude, longitude))
        {
            _stops.Add(new(seq, latitude, longitude, holdSeconds, item.Command == MavCommand.LoiterUnlimited));
        }
    }
}
