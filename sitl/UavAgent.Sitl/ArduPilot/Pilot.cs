using UavAgent.Core;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.ArduPilot;

/// <summary>
/// The ground station of one simulated ArduCopter, for one boot; it does no I/O. At each heartbeat it compares the vehicle with
/// what it wants and sends the next missing step: rates, mission, a good estimate, AUTO, arming. So a lost or refused command
/// is simply sent again, and the same steps recover from a failsafe.
/// </summary>
internal sealed class Pilot(VehiclePlan plan)
{
    public static readonly MavlinkAddress Address = new(255, 190);

    /// <summary>ArduPilot reboots while armed only when given this number.</summary>
    private const float EvenIfArmed = 20190226;

    private const byte Component = 1;
    private const byte Real32 = 9;
    private const int PatienceInHeartbeats = 20;

    private static readonly (MessageId Id, int Microseconds)[] Streams =
    [
        (MessageId.GlobalPositionInt, 250_000), (MessageId.GpsRawInt, 500_000), (MessageId.EkfStatusReport, 1_000_000),
        (MessageId.MissionCurrent, 1_000_000), (MessageId.SysStatus, 1_000_000),
    ];

    private readonly HashSet<MessageId> _heard = [];
    private int _heartbeatsUntilUpload;
    private bool _isUploaded;
    private bool? _gpsIsOn;
    private bool _hasFix;
    private bool _hasHadFix;
    private bool _hasEstimate;
    private MissionCurrent _progress = new(0);

    public VehicleView View { get; private set; } = new(plan.Home);

    public bool WantsGps { get; set; } = true;

    public bool WantsReboot { get; set; }

    /// <returns>What to send in answer.</returns>
    /// <exception cref="RunFailedException">The vehicle refused the mission.</exception>
    public IReadOnlyList<IMessage> Handle(Frame frame)
    {
        if (frame.Sender != new MavlinkAddress(plan.SystemId, Component))
        {
            return [];
        }

        _heard.Add(frame.Id);
        switch (frame.Message)
        {
            case Heartbeat heartbeat:
                View = View with { Phase = PhaseOf(heartbeat) };
                return [.. NextSteps(heartbeat)];
            case MissionRequest request:
                return Upload(request.Seq);
            case MissionRequestInt request:
                return Upload(request.Seq);
            default:
                Observe(frame.Message);
                return [];
        }
    }

    private void Observe(IMessage message)
    {
        switch (message)
        {
            case GlobalPositionInt position:
                View = View with { Clock = TimeSpan.FromMilliseconds(position.TimeBootMs) };
                break;
            case GpsRawInt gps:
                _hasFix = gps.FixType >= GpsFix.Fix3D;

                // Once it has had a fix, the simulated receiver gives the true position even when it claims to have none.
                _hasHadFix |= _hasFix;
                View = _hasHadFix ? View with { Position = Coordinates.FromWire(gps.Lat, gps.Lon) } : View;
                break;
            case EkfStatusReport report:
                _hasEstimate = report.Flags.HasFlag(EkfEstimates.AbsolutePosition);
                break;
            case MissionCurrent progress:
                _progress = progress;
                break;
            case SysStatus status:
                View = View with { BatteryPercent = status.BatteryRemaining };
                break;
            case StatusText { Severity: <= Severity.Warning } complaint:
                View = View with { Remark = complaint.Text };
                break;
            case ParamValue { ParamId: "SIM_GPS_DISABLE" or "SIM_GPS1_ENABLE" } gps:
                _gpsIsOn = gps.Value != 0 == (gps.ParamId == "SIM_GPS1_ENABLE");
                break;
            case MissionAck { Type: MissionResult.Accepted }:
                _isUploaded = true;
                break;
            case MissionAck { Type: MissionResult.InvalidSequence or MissionResult.Cancelled or MissionResult.Denied }:
                // The upload was disturbed, and will start again.
                break;
            case MissionAck refusal when !_isUploaded:
                throw new RunFailedException(
                    $"ArduPilot refused the mission of {plan.Name} ({refusal.Type}). Check its commands in a ground station.");
        }
    }

    private FlightPhase PhaseOf(Heartbeat heartbeat) => heartbeat switch
    {
        _ when !heartbeat.BaseMode.HasFlag(BaseModes.Armed) =>
            View.Phase == FlightPhase.Booting ? FlightPhase.Booting : FlightPhase.Landed,
        { CustomMode: (uint)CopterMode.Land } => FlightPhase.Landing,
        _ when plan.Mission.ElementAtOrDefault(_progress.Seq)?.Command == MavCommand.Takeoff => FlightPhase.TakingOff,
        _ => _progress.Seq > 0 ? FlightPhase.Flying : FlightPhase.TakingOff,
    };

    private IEnumerable<IMessage> NextSteps(Heartbeat heartbeat)
    {
        yield return new Heartbeat(ComponentType.Gcs, AutopilotKind.Invalid, BaseModes.None, 0, SystemStatus.Active);
        foreach (var (id, microseconds) in Streams.Where(stream => !_heard.Contains(stream.Id)))
        {
            yield return Command(MavCommand.SetMessageInterval, (float)id, microseconds);
        }

        if (_gpsIsOn != WantsGps)
        {
            // The parameter was renamed and inverted after 4.5. A vehicle ignores the name that it does not know.
            yield return new ParamSet(plan.SystemId, Component, "SIM_GPS_DISABLE", WantsGps ? 0 : 1, Real32);
            yield return new ParamSet(plan.SystemId, Component, "SIM_GPS1_ENABLE", WantsGps ? 1 : 0, Real32);
        }

        if (WantsReboot)
        {
            yield return Command(MavCommand.RebootShutdown, 1) with { Param6 = EvenIfArmed };
        }
        else if (!_isUploaded)
        {
            if (_heard.Contains(MessageId.EkfStatusReport) && _heartbeatsUntilUpload-- <= 0)
            {
                _heartbeatsUntilUpload = PatienceInHeartbeats;
                yield return new MissionCount(plan.SystemId, Component, (ushort)plan.Mission.Count);
            }
        }
        else if (_hasFix && _hasEstimate && _progress.MissionState != MissionState.Complete)
        {
            if (heartbeat.CustomMode != (uint)CopterMode.Auto)
            {
                yield return Command(MavCommand.DoSetMode, (float)BaseModes.CustomMode, (float)CopterMode.Auto);
            }
            else if (!heartbeat.BaseMode.HasFlag(BaseModes.Armed))
            {
                yield return Command(MavCommand.ArmDisarm, 1);
            }
        }
    }

    private IMessage[] Upload(ushort seq)
    {
        _heartbeatsUntilUpload = PatienceInHeartbeats;
        return seq < plan.Mission.Count ? [plan.Mission[seq].ToMessage(new(plan.SystemId, Component), seq)] : [];
    }

    private CommandLong Command(MavCommand command, float first, float second = 0) =>
        new(plan.SystemId, Component, command, Param1: first, Param2: second);
}
