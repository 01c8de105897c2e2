using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Mavlink.Tests.Support;

/// <summary>As much of ArduCopter as the companion talks to: silent until asked, and deaf to bad signatures.</summary>
internal sealed class BenchAutopilot
{
    private readonly Dictionary<MessageId, TimeSpan> _due = [];
    private readonly List<byte[]> _output = [];
    private readonly FrameSigning _signing;
    private readonly FrameWriter _writer;
    private TimeSpan _booted = TimeSpan.FromMinutes(-1);

    public BenchAutopilot(SigningKey key = null, MavlinkAddress? address = null)
    {
        _signing = key is null ? null : new FrameSigning(key);
        _signing?.AdvanceTo(Sample.Noon);
        _writer = new FrameWriter(address ?? Sample.Autopilot, _signing);
    }

    public Dictionary<MessageId, TimeSpan> Intervals { get; } = [];

    public List<MissionItem> Mission { get; set; } = [.. Sample.Ferry];

    public uint MissionId { get; set; }

    public bool Armed { get; set; }

    /// <summary>Answers a request in place of the usual answer, when it returns something.</summary>
    public Func<IMessage, IMessage> Override { get; set; } = _ => null;

    public void Reboot(TimeSpan now)
    {
        Intervals.Clear();
        _booted = now;
    }

    public void Send(IMessage message) => _output.Add(_writer.Write(message));

    public void Handle(Frame frame)
    {
        if ((_signing is null || _signing.Check(frame) == SignatureCheck.Valid)
            && (Override(frame.Message) ?? Answer(frame.Message, frame.Sender)) is { } answer)
        {
            Send(answer);
        }
    }

    public List<byte[]> Poll(TimeSpan now)
    {
        _signing?.AdvanceTo(Sample.Noon + now);
        foreach (var (id, interval) in Intervals.Prepend(new(MessageId.Heartbeat, TimeSpan.FromSeconds(1))))
        {
            if (now >= _due.GetValueOrDefault(id))
            {
                _due[id] = now + interval;
                Send(Stream(id, now));
            }
        }

        List<byte[]> frames = [.. _output];
        _output.Clear();
        return frames;
    }

    private IMessage Answer(IMessage request, MavlinkAddress from)
    {
        switch (request)
        {
            case CommandLong { Command: MavCommand.SetMessageInterval } command:
                Intervals[(MessageId)command.Param1] = TimeSpan.FromMicroseconds(command.Param2);
                return new CommandAck(command.Command, CommandResult.Accepted, 0, 0, from.System, from.Component);
            case CommandLong { Command: MavCommand.RequestMessage }:
                return new AutopilotVersion(0, 0x040506FF, 0, 0, 0, [], [], [], 0, 0, 0);
            case MissionRequestInt item when item.Seq < Mission.Count:
                return Mission[item.Seq].ToMessage(from, item.Seq);
            case MissionRequestList or MissionRequestInt:
                return new MissionCount(from.System, from.Component, (ushort)Mission.Count);
            case ParamRequestRead { ParamId: "SERIAL2_PROTOCOL" } read:
                return new ParamValue(read.ParamId, 2, 2, 1000, ushort.MaxValue);
            default:
                return null;
        }
    }

    private IMessage Stream(MessageId id, TimeSpan now)
    {
        var bootMs = (uint)(now - _booted).TotalMilliseconds;
        return id switch
        {
            MessageId.Heartbeat => Sample.Heartbeat with { BaseMode = Armed ? BaseModes.Armed : BaseModes.None },
            MessageId.GlobalPositionInt => Sample.Position with { TimeBootMs = bootMs },
            MessageId.GpsRawInt => Sample.Fix,
            MessageId.EkfStatusReport => Sample.HealthyEkf,
            MessageId.MissionCurrent =>
                new MissionCurrent(2, (ushort)Math.Max(0, Mission.Count - 1), MissionState.Active, MissionId: MissionId),
            MessageId.SystemTime =>
                new SystemTime((ulong)(Sample.Noon + now - DateTimeOffset.UnixEpoch).TotalMicroseconds, bootMs),
            MessageId.SysStatus => Sample.Status,
            MessageId.BatteryStatus => Sample.Battery,
            _ => throw new ArgumentOutOfRangeException(nameof(id)),
        };
    }
}
