using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Anchor;

internal enum UplinkState
{
    /// <summary>The anchor has no uplink.</summary>
    Absent,

    /// <summary>The last attempt worked, or there has been none.</summary>
    Up,

    /// <summary>The last attempt failed. One fetch at a time probes it, with back-off.</summary>
    Down,
}

/// <summary>
/// Decides whether the uplink may be used now: how many fetches at once, the back-off after a failure, and the daily budget.
/// The budget's day ends after 24 hours of running or when the UTC date moves on, so a clock that is unset, or jumps, can
/// neither stop it from renewing nor renew it again and again.
/// </summary>
internal sealed class UplinkGate(AnchorSettings settings)
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    private int _failures;
    private long _promised;
    private TimeSpan _dayStarted;
    private long _latestDate;

    public UplinkState State => !settings.HasUplink ? UplinkState.Absent : _failures > 0 ? UplinkState.Down : UplinkState.Up;

    /// <summary>Why it is down.</summary>
    public string? Cause { get; private set; }

    public TimeSpan RetryAt { get; private set; }

    public int Fetches { get; private set; }

    public long SpentToday { get; private set; }

    /// <summary>Whether a fetch could start, now or at <see cref="RetryAt"/>.</summary>
    public bool HasSlot => settings.HasUplink && Fetches < (_failures > 0 ? 1 : settings.MaxUplinkFetches);

    public bool Affords(long bytes, bool pinned, TimeSpan now) => bytes <= Left(pinned, now);

    /// <summary>What is left of today's budget once the fetches under way have ended.</summary>
    public long Left(bool pinned, TimeSpan now)
    {
        Spend(0, now);
        return settings.DailyUplinkBytes - (pinned ? 0 : settings.PinnedReserveBytes) - SpentToday - Math.Max(0, _promised);
    }

    public void Started(CatalogItem item) => (Fetches, _promised) = (Fetches + 1, _promised + item.Bytes);

    public void Ended(CatalogItem item) => (Fetches, _promised) = (Fetches - 1, _promised - item.Bytes);

    /// <summary>Changes what the fetches under way are expected to spend yet.</summary>
    public void Promise(long bytes) => _promised += bytes;

    public void Spend(long bytes, TimeSpan now)
    {
        if (now - _dayStarted >= Day)
        {
            (_dayStarted, SpentToday) = (now, 0);
        }

        SpentToday += bytes;
    }

    public void SetDate(DateTimeOffset utc, TimeSpan now)
    {
        var date = utc.UtcTicks / TimeSpan.TicksPerDay;
        if (date > _latestDate && _latestDate != 0)
        {
            (_dayStarted, SpentToday) = (now, 0);
        }

        _latestDate = Math.Max(_latestDate, date);
    }

    public void Answered() => (_failures, Cause) = (0, null);

    /// <param name="progressed">Whether bytes arrived first: a link that limps along is retried promptly.</param>
    public void Failed(string? cause, TimeSpan retryAfter, bool progressed, TimeSpan now)
    {
        // Fetches that fail together are one failure of the link.
        _failures = progressed ? 1 : now >= RetryAt ? _failures + 1 : Math.Max(1, _failures);
        var backOff = Math.Min(Math.Pow(2, _failures - 1), LongestBackOff.TotalSeconds);
        var pause = Math.Max(backOff, Math.Min(retryAfter.TotalSeconds, LongestRetryAfter.TotalSeconds));
        RetryAt = TimeSpan.FromTicks(Math.Max(RetryAt.Ticks, (now + TimeSpan.FromSeconds(pause)).Ticks));
        Cause = cause;
    }

    public void Save(ItemWriter writer, TimeSpan now)
    {
        writer.WriteCount(SpentToday);
        writer.WriteDuration(now - _dayStarted);
        writer.WriteCount(_latestDate);
    }

    public void Restore(ItemReader reader, TimeSpan now) =>
        (SpentToday, _dayStarted, _latestDate) = (reader.ReadCount(), now - reader.ReadDuration(), reader.ReadCount());
}
