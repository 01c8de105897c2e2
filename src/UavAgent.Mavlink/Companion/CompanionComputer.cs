using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink.Companion;

/// <summary>
/// The agent's side of the conversation with its flight controller. It opens no port and reads no clock: pass each frame to
/// <see cref="Handle"/>, call <see cref="Poll"/> afterwards and a few times a second, and send what that returns.
/// Time counts from any zero and must not go backwards. It is not thread-safe.
/// </summary>
internal sealed class CompanionComputer
{
    private const int FirmwareTries = 3;
    private const int UnansweredToWorry = 2;
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FirmwareRetry = TimeSpan.FromSeconds(3);
    private static readonly Heartbeat OwnHeartbeat =
        new(ComponentType.OnboardController, AutopilotKind.Invalid, BaseModes.None, CustomMode: 0, SystemStatus.Active);

    private readonly FrameSigning? _signing;
    private readonly AutopilotChooser _chooser;
    private readonly GuardedOutbox _outbox;
    private readonly RateKeeper _rates;
    private readonly bool _speaksFirst;
    private MissionDownloader _missions;
    private Telemetry _telemetry = new();
    private TimeSpan _nextHeartbeat;
    private (TimeSpan Due, int Tries) _firmware;
    private (SignatureCheck Why, TimeSpan At)? _rejectedHeartbeat;
    private bool _autopilotSigns;
    private long _rejected;

    /// <param name="speaksFirst">The other end cannot send until it has heard from us, as with <c>udpout</c>.</param>
    public CompanionComputer(FlightLinkOptions options, bool speaksFirst = false)
    {
        _signing = options.SigningKey is { } key ? new FrameSigning(key) : null;
        _chooser = new AutopilotChooser(options.SystemId);
        _outbox = new GuardedOutbox(_signing);
        _outbox.Join(new MavlinkAddress(options.SystemId ?? 1, 1));
        _rates = new RateKeeper(_outbox);
        _missions = new MissionDownloader(_outbox);
        _speaksFirst = speaksFirst;
    }

    public MavlinkAddress? Autopilot => _chooser.Chosen;

    public GroundReports Reports { get; } = new();

    public ParameterReader Parameters { get; } = new();

    public void Handle(Frame frame, TimeSpan now)
    {
        if (!IsAuthentic(frame, now))
        {
            return;
        }

        if (frame.Message is Heartbeat heartbeat)
        {
            Choose(frame.Sender, heartbeat, now);
        }

        if (frame.Sender != _chooser.Chosen)
        {
            return;
        }

        var (wasAlive, wasArmed, reboots) = (_telemetry.IsAlive(now), _telemetry.IsArmed, _telemetry.Reboots);
        _telemetry.Handle(frame.Message, now);
        _autopilotSigns = frame.IsSigned;
        if ((!wasAlive && _telemetry.IsAlive(now)) || _telemetry.Reboots != reboots)
        {
            Restart(now);
        }
        else if (!wasArmed && _telemetry.IsArmed)
        {
            _missions.Refresh(now);
        }

        _rates.Handle(frame.Id, frame.Message, now);
        _missions.Handle(frame.Message, _telemetry.IsArduPilot, now);
        if (frame.Message is ParamValue parameter)
        {
            Parameters.Handle(parameter);
        }
    }

    /// <summary>Asks for everything again, because the autopilot may have rebooted.</summary>
    public void Restart(TimeSpan now)
    {
        _rates.Restart(now);
        _missions.Refresh(now);
        _firmware = (now, 0);
    }

    /// <summary>The frames to send now.</summary>
    public List<byte[]> Poll(TimeSpan now)
    {
        if (now >= _nextHeartbeat && (_chooser.Chosen is not null || _speaksFirst))
        {
            _outbox.Send(OwnHeartbeat);

            // Keeps to the beat when polled a little late, without a burst after a long pause.
            _nextHeartbeat = (now - _nextHeartbeat < HeartbeatInterval ? _nextHeartbeat : now) + HeartbeatInterval;
        }

        if (_telemetry.IsAlive(now))
        {
            _rates.Poll(now);
            _missions.Poll(now);
            AskForFirmware(now);
            Parameters.Poll(_outbox, now);
            Reports.Poll(_outbox, now);
        }

        return _outbox.Drain();
    }

    public VehicleState Snapshot(TimeSpan now) => _telemetry.Snapshot(now) with
    {
        Autopilot = Autopilot,
        Problem = Diagnose(now),
        Mission = _missions.Mission,
        Counters = new LinkCounters
        {
            FramesSent = _outbox.Sent,
            FramesRejected = _rejected,
            Reboots = _telemetry.Reboots,
            RateRequests = _rates.Requests,
            MissionDownloads = _missions.Downloads,
            StatusTextsDropped = Reports.TextsDropped,
        },
    };

    private bool IsAuthentic(Frame frame, TimeSpan now)
    {
        if (_signing is null)
        {
            return true;
        }

        var check = _signing.Check(frame);
        if (check != SignatureCheck.Valid)
        {
            _rejected++;
            if (frame.Message is Heartbeat { Autopilot: not AutopilotKind.Invalid })
            {
                _rejectedHeartbeat = (check, now);
            }
        }

        return check == SignatureCheck.Valid;
    }

    private void Choose(MavlinkAddress sender, Heartbeat heartbeat, TimeSpan now)
    {
        var before = _chooser.Chosen;
        _chooser.Handle(sender, heartbeat, mayChange: !_telemetry.IsAlive(now));
        if (_chooser.Chosen != before)
        {
            _outbox.Join(sender);
            _telemetry = new Telemetry();
            _missions = new MissionDownloader(_outbox);
        }
    }

    private void AskForFirmware(TimeSpan now)
    {
        if (!_telemetry.KnowsFirmware && now >= _firmware.Due && _firmware.Tries < FirmwareTries)
        {
            _outbox.SendCommand(MavCommand.RequestMessage, MessageId.AutopilotVersion);
            _firmware = (now + FirmwareRetry, _firmware.Tries + 1);
        }
    }

    private string? Diagnose(TimeSpan now)
    {
        if (!_telemetry.IsAlive(now))
        {
            return (now - _rejectedHeartbeat?.At < Telemetry.Lifetime ? _rejectedHeartbeat?.Why : null) switch
            {
                SignatureCheck.Missing =>
                    "The autopilot does not sign its messages. Set up signing on it, or remove the key here.",
                SignatureCheck.Wrong => "The autopilot signs with another key. Give both the same one.",
                SignatureCheck.Stale =>
                    "The autopilot's signatures are out of date. If its key was set again, restart the agent.",
                _ => null,
            };
        }

        return (_rates.UnansweredInARow >= UnansweredToWorry) switch
        {
            _ when _outbox.Autopilot.System == GuardedOutbox.GroundStationSystem =>
                "The autopilot has the ground station's system id, 255, so nothing is sent. Change SYSID_THISMAV (MAV_SYSID).",
            true when _autopilotSigns && _signing is null =>
                "The autopilot signs its messages and ignores unsigned requests. Give its signing key.",
            true =>
                "The autopilot does not answer. Check the wire to its RX pin, and that SYSID_ENFORCE (MAV_OPTIONS bit 0) is off.",
            false when _rates.Unsupported =>
                "The firmware cannot set message rates on request. Update it, or set its SRn parameters.",
            false => null,
        };
    }
}
