namespace UavAgent.Hosting;

/// <summary>
/// The node's best idea of the date: GPS time, else the system's, else the last good reading carried forward. A reading counts
/// only if it falls within ten years after the catalog was published, since a Pi boots in the past, and a clock that leapt ahead
/// would expire the whole library. Only the node's thread reads it anew; any thread may look at <see cref="UtcNow"/>.
/// </summary>
internal sealed class WallClock(TimeProvider time)
{
    private static readonly TimeSpan Skew = TimeSpan.FromDays(1);
    private static readonly TimeSpan Span = TimeSpan.FromDays(3653);

    private volatile Reading? _last;

    public DateTimeOffset? UtcNow => _last is { } last ? last.Utc + time.GetElapsedTime(last.Timestamp) : null;

    /// <param name="published">When the catalog was published; the default if there is none.</param>
    public void Read(DateTimeOffset? gps, DateTimeOffset published)
    {
        if ((IfPlausible(gps) ?? IfPlausible(time.GetUtcNow())) is { } utc)
        {
            _last = new Reading(utc, time.GetTimestamp());
        }

        DateTimeOffset? IfPlausible(DateTimeOffset? reading) =>
            reading - published > -Skew && reading - published < Span ? reading : null;
    }

    private sealed record Reading(DateTimeOffset Utc, long Timestamp);
}
