using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// Steps through a mission as ArduCopter does. An item stays current through both its travel and its hold, and is reported
/// reached only after the hold. DO commands, jumps among them, never become current. Other commands are passed over.
/// </summary>
internal sealed class MissionRunner(IReadOnlyList<MissionItem> items, Airframe airframe, Action<IMessage> announce)
{
    private const double SpoolUpSeconds = 3;
    private const double HoldAboveHomeSeconds = 5;
    private const int MostJumpsInARow = 255;

    private readonly Dictionary<int, int> _jumpsMade = [];
    private GeoPoint _target;
    private double _height;
    private double _waitSeconds;

    public int Seq { get; private set; }

    public MissionState State { get; private set; } = items.Count > 1 ? MissionState.NotStarted : MissionState.NoMission;

    public MavCommand Command => items[Seq].Command;

    /// <summary>Where ReturnToLaunch goes: the place where the vehicle was last armed.</summary>
    private GeoPoint Home { get; set; }

    public bool IsLanding =>
        Command is MavCommand.Land or MavCommand.ReturnToLaunch && airframe.Position == _target && _waitSeconds <= 0;

    public void Start()
    {
        _jumpsMade.Clear();
        (State, Home) = (MissionState.Active, airframe.Position);
        Begin(1);
    }

    public void Reset() => (Seq, State) = (0, MissionState.NotStarted);

    public void Advance(double seconds)
    {
        if (State != MissionState.Active)
        {
            airframe.Rest();
        }
        else if (IsDone(seconds))
        {
            announce(new MissionItemReached((ushort)Seq));
            if (Command is MavCommand.Waypoint or MavCommand.SplineWaypoint or MavCommand.LoiterTime)
            {
                Say($"Reached command #{Seq}");
            }

            // Touching down disarms the vehicle, which ends the mission.
            Begin(IsLanding ? items.Count : Seq + 1);
        }
    }

    private static string? NameOf(MavCommand command) => command switch
    {
        MavCommand.Waypoint => "WP",
        MavCommand.SplineWaypoint => "SplineWP",
        MavCommand.LoiterUnlimited => "LoitUnlim",
        MavCommand.LoiterTurns => "LoitTurns",
        MavCommand.LoiterTime => "LoitTime",
        MavCommand.LoiterToAltitude => "LoitAltitude",
        MavCommand.ReturnToLaunch => "RTL",
        MavCommand.Land => "Land",
        MavCommand.Takeoff => "Takeoff",
        MavCommand.NavDelay => "Delay",
        _ => null,
    };

    private bool IsDone(double seconds) => Command switch
    {
        MavCommand.Takeoff => (_waitSeconds -= seconds) <= 0 && airframe.FlyTowards(_target, _height, seconds),
        _ when IsLanding => airframe.Descend(seconds),
        _ => airframe.FlyTowards(_target, _height, seconds) && (_waitSeconds -= seconds) <= 0 && !IsLanding,
    };

    private void Begin(int seq)
    {
        var jumps = 0;
        while (seq > 0 && seq < items.Count && jumps < MostJumpsInARow)
        {
            var item = items[seq];
            if (NameOf(item.Command) is { } name)
            {
                Say($"Mission: {seq} {name}");
                Aim(item);
                Seq = seq;
                return;
            }

            if (item is { Command: MavCommand.DoChangeSpeed, Param2: > 0 })
            {
                airframe.CruiseSpeed = item.Param2;
            }

            var jumped = item.Command == MavCommand.DoJump && TryJump(seq, (int)item.Param2);
            jumps += jumped ? 1 : 0;
            seq = jumped ? (int)item.Param1 : seq + 1;
        }

        (Seq, State) = (0, MissionState.Complete);
    }

    private bool TryJump(int seq, int repeats)
    {
        var made = _jumpsMade.GetValueOrDefault(seq);
        if (repeats >= 0 && made >= repeats)
        {
            return false;
        }

        _jumpsMade[seq] = ++made;
        Say($"Mission: {seq} Jump {made}/{(repeats < 0 ? "unlimited" : repeats)}");
        return true;
    }

    private void Aim(MissionItem item)
    {
        _target = item.Command switch
        {
            MavCommand.Takeoff or MavCommand.NavDelay => airframe.Position,
            MavCommand.ReturnToLaunch => Home,
            _ => Coordinates.Of(item) ?? airframe.Position,
        };
        var keepsHeight = item.Altitude == 0
            || item.Command is MavCommand.NavDelay or MavCommand.Land or MavCommand.ReturnToLaunch;
        var isAboveSea = item.Frame is CoordinateFrame.Global or CoordinateFrame.GlobalInt;
        _height = keepsHeight ? airframe.Height : Math.Max(1, item.Altitude - (isAboveSea ? items[0].Altitude : 0));
        _waitSeconds = item.Command switch
        {
            MavCommand.Takeoff => SpoolUpSeconds,
            MavCommand.ReturnToLaunch => HoldAboveHomeSeconds,
            MavCommand.LoiterUnlimited => double.PositiveInfinity,
            MavCommand.Waypoint or MavCommand.SplineWaypoint or MavCommand.LoiterTime or MavCommand.NavDelay => item.Param1,
            _ => 0,
        };
    }

    private void Say(string text) => announce(new StatusText(Severity.Info, text));
}
