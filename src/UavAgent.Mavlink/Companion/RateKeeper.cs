using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Companion;

/// <summary>
/// Keeps the messages that we need flowing. A reboot erases their intervals and a ground station overwrites them, both
/// without a word, so the rates are measured.
/// <list type="number">
/// <item>Count each message over a window, and ask again for those under 70% of their rate. One that comes faster is left
/// alone, as someone sharing the port may want it so. The first window is short, for a quick start.</item>
/// <item>Ask for one at a time, because the acknowledgement does not name the message.</item>
/// <item>After a refusal, leave that message alone for a minute.</item>
/// </list>
/// </summary>
internal sealed class RateKeeper(GuardedOutbox outbox)
{
    public static readonly IReadOnlyList<(MessageId Id, double Hertz)> Wanted =
    [
        (MessageId.GlobalPositionInt, 2),
        (MessageId.GpsRawInt, 1),
        (MessageId.EkfStatusReport, 1),
        (MessageId.MissionCurrent, 1),
        (MessageId.SystemTime, 0.5),
        (MessageId.SysStatus, 0.5),
        (MessageId.BatteryStatus, 0.5),
    ];

    private const double EnoughShare = 0.7;
    private static readonly TimeSpan FirstWindow = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan AckTimeout = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan RestAfterRefusal = TimeSpan.FromMinutes(1);

    private readonly Dictionary<MessageId, int> _heard = [];
    private readonly Dictionary<MessageId, TimeSpan> _restUntil = [];
    private readonly Queue<(MessageId Id, double Hertz)> _toAsk = [];
    private (MessageId Id, TimeSpan Deadline)? _asked;
    private (TimeSpan Start, TimeSpan Length) _window;

    public int Requests { get; private set; }

    public int UnansweredInARow { get; private set; }

    /// <summary>Messages are missing, and the autopilot does not know the command that asks for them.</summary>
    public bool Unsupported { get; private set; }

    public void Restart(TimeSpan now)
    {
        _heard.Clear();
        _restUntil.Clear();
        _toAsk.Clear();
        (_asked, _window, UnansweredInARow, Unsupported) = (null, (now, FirstWindow), 0, false);
    }

    public void Handle(MessageId id, IMessage message, TimeSpan now)
    {
        _heard[id] = _heard.GetValueOrDefault(id) + 1;
        if (message is CommandAck { Command: MavCommand.SetMessageInterval, Result: not CommandResult.InProgress } ack
            && outbox.Self.IsTarget(ack.TargetSystem, ack.TargetComponent) && _asked is { } asked)
        {
            if (ack.Result is not (CommandResult.Accepted or CommandResult.TemporarilyRejected))
            {
                _restUntil[asked.Id] = now + RestAfterRefusal;
            }

            (_asked, UnansweredInARow, Unsupported) = (null, 0, ack.Result == CommandResult.Unsupported);
        }
    }

    public void Poll(TimeSpan now)
    {
        if (now >= _asked?.Deadline)
        {
            _asked = null;
            UnansweredInARow++;
        }

        if (_asked is not null)
        {
            return;
        }

        if (_toAsk.Count == 0 && now - _window.Start >= _window.Length)
        {
            Measure(now);
        }

        if (_toAsk.TryDequeue(out var next))
        {
            outbox.SendCommand(MavCommand.SetMessageInterval, next.Id, (float)(1e6 / next.Hertz));
            _asked = (next.Id, now + AckTimeout);
            Requests++;

            // The next window must not hold the time before the request against it.
            _window.Start = now;
            _heard.Clear();
        }
    }

    private void Measure(TimeSpan now)
    {
        var seconds = (now - _window.Start).TotalSeconds;
        var slow = Wanted
            .Where(rate => _heard.GetValueOrDefault(rate.Id) < Math.Max(1, Math.Round(rate.Hertz * seconds * EnoughShare)))
            .ToList();
        foreach (var rate in slow.Where(rate => now >= _restUntil.GetValueOrDefault(rate.Id)))
        {
            _toAsk.Enqueue(rate);
        }

        if (slow.Count == 0)
        {
            (UnansweredInARow, Unsupported) = (0, false);
        }

        _heard.Clear();
        _window = (now, Window);
    }
}
