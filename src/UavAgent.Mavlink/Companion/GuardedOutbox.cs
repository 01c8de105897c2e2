using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Companion;

/// <summary>
/// The only way from the agent to the wire. It frames what is on the list below and throws on anything else, so not even a
/// bug can command the vehicle.
/// </summary>
internal sealed class GuardedOutbox(FrameSigning? signing)
{
    public const byte OnboardComputer = 191;

    /// <summary>Any heartbeat from this system keeps the failsafe from noticing that the ground station is gone.</summary>
    public const byte GroundStationSystem = 255;

    private List<byte[]> _frames = [];
    private FrameWriter? _writer;

    public MavlinkAddress Self => _writer?.Sender ?? default;

    /// <summary>Whom requests are addressed to.</summary>
    public MavlinkAddress Autopilot { get; private set; }

    public long Sent { get; private set; }

    /// <summary>
    /// REQUEST_DATA_STREAM is left out because Plane and Rover save its rates as parameters. The one MISSION_ACK allowed is
    /// the one that ends a download.
    /// </summary>
    public static bool Allows(IMessage message) => message
        is Heartbeat { Type: ComponentType.OnboardController, Autopilot: AutopilotKind.Invalid }
        or CommandLong { Command: MavCommand.SetMessageInterval or MavCommand.RequestMessage }
        or MissionRequestList or MissionRequestInt or MissionAck { Type: MissionResult.Accepted }
        or ParamRequestRead or StatusText or NamedValueFloat;

    /// <summary>Speaks from now on as this vehicle's onboard computer, or not at all if it has the ground station's id.</summary>
    public void Join(MavlinkAddress autopilot)
    {
        Autopilot = autopilot;
        _writer = autopilot.System == GroundStationSystem
            ? null
            : new FrameWriter(new(autopilot.System, OnboardComputer), signing);
    }

    public void Send(IMessage message)
    {
        if (!Allows(message))
        {
            throw new InvalidOperationException($"The agent never sends {message}.");
        }

        if (_writer is not null)
        {
            _frames.Add(_writer.Write(message));
            Sent++;
        }
    }

    public void SendCommand(MavCommand command, MessageId about, float param2 = 0) =>
        Send(new CommandLong(Autopilot.System, Autopilot.Component, command, Param1: (int)about, Param2: param2));

    public List<byte[]> Drain()
    {
        (var frames, _frames) = (_frames, []);
        return frames;
    }
}
