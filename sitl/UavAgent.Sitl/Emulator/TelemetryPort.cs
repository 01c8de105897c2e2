using System.Text;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// The companion's serial port on an emulated copter, for one boot: bytes in, bytes out. Like the real one it streams only
/// HEARTBEAT and TIMESYNC until asked, and keeps STATUSTEXT from a client that has never sent a heartbeat.
/// </summary>
internal sealed class TelemetryPort
{
    private const string BootText = "\n\nInit ArduCopter V4.5.6 (emulated)\n\nFree RAM: 524288\n";
    private static readonly TimeSpan StreamsStartAt = TimeSpan.FromSeconds(2.3);
    private static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(10);

    /// <summary>MAV_DATA_STREAM groups, of the messages that the emulator has.</summary>
    private static readonly (int Group, MessageId Id)[] Groups =
    [
        (2, MessageId.SysStatus), (2, MessageId.MissionCurrent), (2, MessageId.GpsRawInt), (6, MessageId.GlobalPositionInt),
        (12, MessageId.SystemTime), (12, MessageId.BatteryStatus), (12, MessageId.EkfStatusReport),
    ];

    private readonly Copter _copter;
    private readonly int _missionCount;
    private readonly FrameParser _parser = new();
    private readonly FrameWriter _writer;
    private readonly List<byte> _output = [.. Encoding.ASCII.GetBytes(BootText)];
    private readonly SortedDictionary<MessageId, (TimeSpan Interval, TimeSpan Due)> _streams = [];
    private bool _clientIsAlive;

    public TelemetryPort(Copter copter, VehiclePlan plan)
    {
        (_copter, _missionCount) = (copter, plan.Mission.Count);
        _writer = new FrameWriter(new MavlinkAddress(plan.SystemId, 1));
        _streams[MessageId.Heartbeat] = (TimeSpan.FromSeconds(1), TimeSpan.Zero);
        _streams[MessageId.TimeSync] = (TimeSpan.FromSeconds(10), TimeSpan.FromSeconds(10));
    }

    public void Advance(TimeSpan step)
    {
        foreach (var message in _copter.Advance(step).Where(message => _clientIsAlive || message is not StatusText))
        {
            Send(message);
        }

        foreach (var (id, (interval, due)) in _streams.Where(stream => stream.Value.Due <= _copter.Clock).ToArray())
        {
            Send(_copter.Report(id)!);
            _streams[id] = (interval, Later(due + interval, _copter.Clock));
        }
    }

    public void Receive(ReadOnlySpan<byte> bytes) => _parser.Parse(bytes).ForEach(frame => Handle(frame.Message, frame.Sender));

    public byte[] TakeOutput()
    {
        byte[] output = [.. _output];
        _output.Clear();
        return output;
    }

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private void Handle(IMessage message, MavlinkAddress from)
    {
        switch (message)
        {
            case Heartbeat:
                _clientIsAlive = true;
                break;
            case CommandLong command when IsForUs(command.TargetSystem, command.TargetComponent):
                var (result, answer) = Obey(command);
                Send(new CommandAck(command.Command, result, TargetSystem: from.System, TargetComponent: from.Component));
                Send(answer);
                break;
            case RequestDataStream request when IsForUs(request.TargetSystem, request.TargetComponent):
                foreach (var (_, id) in Groups.Where(member => request.ReqStreamId == 0 || request.ReqStreamId == member.Group))
                {
                    SetInterval(id, request is { StartStop: 1, ReqMessageRate: > 0 } ? 1e6 / request.ReqMessageRate : 0);
                }

                break;
            case MissionRequestList request when IsForUs(request.TargetSystem, request.TargetComponent):
                Send(new MissionCount(
                    from.System, from.Component, (ushort)(request.MissionType == 0 ? _missionCount : 0), request.MissionType));
                break;
            case MissionRequestInt request when IsForUs(request.TargetSystem, request.TargetComponent):
                Send(request.Seq < _missionCount
                    ? _copter.Download(request.Seq, from)
                    : new MissionCount(from.System, from.Component, (ushort)_missionCount));
                break;
        }
    }

    private (CommandResult Result, IMessage? Answer) Obey(CommandLong command)
    {
        var id = (MessageId)command.Param1;
        var report = _copter.Report(id);
        switch (command.Command)
        {
            case MavCommand.SetMessageInterval when report is not null:
                SetInterval(id, command.Param2);
                return (CommandResult.Accepted, null);
            case MavCommand.SetMessageInterval:
                return (CommandResult.Denied, null);
            case MavCommand.GetMessageInterval when report is not null:
                var interval = _streams.TryGetValue(id, out var stream) ? (int)stream.Interval.TotalMicroseconds : -1;
                return (CommandResult.Accepted, new MessageInterval((ushort)id, interval));
            case MavCommand.GetMessageInterval:
                return (CommandResult.Failed, new MessageInterval((ushort)id, 0));
            case MavCommand.RequestMessage:
                return (report is null ? CommandResult.Failed : CommandResult.Accepted, report);
            default:
                return (CommandResult.Unsupported, null);
        }
    }

    private void SetInterval(MessageId id, double microseconds)
    {
        if (microseconds > 0)
        {
            var interval = Later(TimeSpan.FromMicroseconds(Math.Min(microseconds, 60e6)), ShortestInterval);
            _streams[id] = (interval, Later(StreamsStartAt, _copter.Clock));
        }
        else if (id != MessageId.Heartbeat)
        {
            _streams.Remove(id);
        }
    }

    private bool IsForUs(byte system, byte component) => _writer.Sender.IsTarget(system, component);

    private void Send(IMessage? message) => _output.AddRange(message is null ? [] : _writer.Write(message));
}
