namespace UavAgent.Sitl.Links;

/// <summary>One channel's air time, shared by every connection and both directions. Idle time is not saved up.</summary>
internal sealed class Throttle(long bytesPerSecond, TimeProvider time)
{
    /// <summary>
    /// Timers fire late; a sender that is this far behind may catch up, or the channel would never reach its rate.
    /// </summary>
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(20);

    private readonly Lock _lock = new();
    private readonly long _start = time.GetTimestamp();
    private TimeSpan _busyUntil;

    /// <summary>How much to send at once, so that a slow channel trickles instead of bursting.</summary>
    public int BurstBytes { get; } = (int)Math.Clamp(bytesPerSecond / 50, 1, 256 << 10);

    /// <summary>Books the channel for these bytes, and returns how long they take to arrive.</summary>
    public TimeSpan Reserve(long bytes)
    {
        lock (_lock)
        {
            var now = time.GetElapsedTime(_start);
            _busyUntil =
                (_busyUntil > now - Slack ? _busyUntil : now - Slack) + TimeSpan.FromSeconds((double)bytes / bytesPerSecond);
            return _busyUntil > now ? _busyUntil - now : TimeSpan.Zero;
        }
    }
}
