using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// An emulated ArduCopter and its pilot, from one boot to the next; it opens no socket or clock. It arms once it has a
/// position estimate, lands when it loses that, and takes up its mission again when the estimate returns.
/// </summary>
internal sealed class Copter
{
    private const ushort Millivolts = 12_600;

    // What the real one reports for its sensors once all are healthy.
    private const uint SensorsPresent = 1383201807, SensorsEnabled = 1380031503, SensorsHealthy = 1450310703;
    private const uint GpsSensor = 0x20;

    private readonly VehiclePlan _plan;
    private readonly DateTimeOffset _bootedAt;
    private readonly Airframe _airframe;
    private readonly Navigation _navigation;
    private readonly MissionRunner _mission;
    private readonly List<IMessage> _events = [];
    private CopterMode _mode = CopterMode.Stabilize;
    private bool _isArmed;
    private bool _hasFlown;
    private double _milliampHoursUsed;

    public Copter(VehiclePlan plan, DateTimeOffset bootedAt)
    {
        (_plan, _bootedAt) = (plan, bootedAt);
        _airframe = new Airframe(plan.Home);
        _navigation = new Navigation(_airframe);
        _mission = new MissionRunner(plan.Mission, _airframe, _events.Add);
    }

    public TimeSpan Clock { get; private set; }

    public bool GpsWorks
    {
        get => _navigation.GpsWorks;
        set => _navigation.GpsWorks = value;
    }

    public VehicleView View => new(_airframe.Position, Phase, BatteryPercent, Clock);

    private FlightPhase Phase =>
        !_isArmed ? (_hasFlown ? FlightPhase.Landed : FlightPhase.Booting)
        : _mode == CopterMode.Land || _mission.IsLanding ? FlightPhase.Landing
        : _mission.Command == MavCommand.Takeoff ? FlightPhase.TakingOff
        : FlightPhase.Flying;

    private sbyte BatteryPercent => (sbyte)Math.Max(0, 100 * (1 - (_milliampHoursUsed / _plan.BatteryMilliampHours)));

    private short Centiamps => (short)(_isArmed ? VehiclePlan.FlightAmps * 100 : 0);

    /// <returns>The messages that the vehicle sends unasked because of what happened in this step.</returns>
    public IMessage[] Advance(TimeSpan step)
    {
        Clock += step;
        var hadOrigin = _navigation.HasOrigin;
        _navigation.Advance(step.TotalSeconds);
        if (_navigation.HasOrigin && !hadOrigin)
        {
            AnnounceHome();
        }

        if (_isArmed)
        {
            _milliampHoursUsed += VehiclePlan.FlightAmps * 1000 * step.TotalHours;
            Fly(step.TotalSeconds);
        }
        else if (_navigation.HasEstimate && _mission.State == MissionState.NotStarted)
        {
            AnnounceHome();
            _events.Add(new StatusText(Severity.Info, "Arming motors"));
            (_isArmed, _hasFlown, _mode) = (true, true, CopterMode.Auto);
            _mission.Start();
        }

        IMessage[] events = [.. _events];
        _events.Clear();
        return events;
    }

    /// <returns>The message as it stands now, or null if the emulator has no such message.</returns>
    public IMessage? Report(MessageId id) => id switch
    {
        MessageId.Heartbeat => Heartbeat(),
        MessageId.TimeSync => new TimeSync(0, Clock.Ticks * TimeSpan.NanosecondsPerTick),
        MessageId.GlobalPositionInt => _navigation.Position(),
        MessageId.GpsRawInt => _navigation.Receiver(),
        MessageId.EkfStatusReport => _navigation.Estimates(),
        MessageId.SystemTime => new SystemTime(
            _navigation.HasHadFix ? (ulong)(_bootedAt + Clock - DateTimeOffset.UnixEpoch).TotalMicroseconds : 0,
            (uint)Clock.TotalMilliseconds),
        MessageId.SysStatus => new SysStatus(
            SensorsPresent, SensorsEnabled, SensorsHealthy & ~(_navigation.Fix == GpsFix.NoGps ? GpsSensor : 0), 0, Millivolts,
            Centiamps, BatteryPercent, 0, 0, 0, 0, 0, 0),
        MessageId.BatteryStatus => new BatteryStatus(
            0, 0, 0, short.MaxValue, [Millivolts, .. Enumerable.Repeat(ushort.MaxValue, 9)], Centiamps, (int)_milliampHoursUsed,
            (int)(_milliampHoursUsed * Millivolts * 36e-6), BatteryPercent, ChargeState: 1),
        MessageId.MissionCurrent => new MissionCurrent(
            (ushort)_mission.Seq, (ushort)(_plan.Mission.Count - 1), MissionStateNow(), (byte)(_mode == CopterMode.Auto ? 1 : 0)),
        MessageId.AutopilotVersion => new AutopilotVersion(64495, 0x040506FF, 0, 0, 0, [], [], [], 0, 0, 0),
        MessageId.HomePosition => Home(),
        MessageId.GpsGlobalOrigin => Origin(),
        _ => null,
    };

    /// <summary>An item as ArduPilot gives it back, which is not quite as it was uploaded.</summary>
    public MissionItemInt Download(int seq, MavlinkAddress client)
    {
        var item = _plan.Mission[seq].ToMessage(client, seq);
        return item.Command switch
        {
            MavCommand.LoiterTime or MavCommand.LoiterUnlimited => item with { Param3 = item.Param3 < 0 ? -1 : 1 },
            MavCommand.ReturnToLaunch or MavCommand.NavDelay or MavCommand.DoJump or MavCommand.DoChangeSpeed =>
                item with { Frame = CoordinateFrame.Global },
            _ => item,
        };
    }

    private MissionState MissionStateNow() =>
        _mission.State == MissionState.Active && _mode != CopterMode.Auto ? MissionState.NotStarted : _mission.State;

    private void Fly(double seconds)
    {
        if (!_navigation.HasEstimate && _mode == CopterMode.Auto)
        {
            _events.Add(new StatusText(Severity.Critical, "EKF Failsafe: changed to LAND Mode"));
        }

        _mode = _navigation.HasEstimate ? CopterMode.Auto : CopterMode.Land;
        if (_mode == CopterMode.Auto)
        {
            _mission.Advance(seconds);
        }

        var isComplete = _mission.State == MissionState.Complete;
        if (_mode == CopterMode.Land ? _airframe.Descend(seconds) : isComplete && _airframe.IsOnGround)
        {
            _events.Add(new StatusText(Severity.Info, "Disarming motors"));
            _airframe.Rest();
            _isArmed = false;
            if (!isComplete)
            {
                _mission.Reset();
            }
        }
    }

    private Heartbeat Heartbeat() => new(
        ComponentType.Quadrotor,
        AutopilotKind.ArduPilot,
        BaseModes.CustomMode | BaseModes.Stabilize | BaseModes.ManualInput
            | (_mode == CopterMode.Auto ? BaseModes.Guided : 0) | (_isArmed ? BaseModes.Armed : 0),
        (uint)_mode,
        _mode == CopterMode.Land ? SystemStatus.Critical : _airframe.IsOnGround ? SystemStatus.Standby : SystemStatus.Active);

    private void AnnounceHome() => _events.AddRange([Origin(), Home()]);

    private GpsGlobalOrigin Origin() => new(
        Coordinates.ToWire(_plan.Home.Latitude), Coordinates.ToWire(_plan.Home.Longitude),
        (int)(VehiclePlan.GroundAltitude * 1000),
        (ulong)Clock.TotalMicroseconds);

    private HomePosition Home()
    {
        var (latitude, longitude, altitude, time) = Origin();
        return new(latitude, longitude, altitude, 0, 0, 0, [float.NaN, float.NaN, float.NaN, float.NaN], 0, 0, 0, time);
    }
}
