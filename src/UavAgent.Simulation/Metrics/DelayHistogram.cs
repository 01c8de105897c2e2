using System.Numerics;

namespace UavAgent.Simulation.Metrics;

/// <summary>
/// Percentiles in constant space. Buckets are under 1% wide, and each answers with the longest delay that fell in it.
/// </summary>
internal sealed class DelayHistogram
{
    private const int PrecisionBits = 7;

    private readonly (long Count, long LongestTicks)[] _buckets = new (long, long)[(64 - PrecisionBits) << PrecisionBits];
    private long _count;

    public void Add(TimeSpan delay)
    {
        var dropped = Math.Max(0, BitOperations.Log2((ulong)delay.Ticks) - PrecisionBits);
        ref var bucket = ref _buckets[(dropped << PrecisionBits) + (delay.Ticks >> dropped)];
        bucket = (bucket.Count + 1, Math.Max(bucket.LongestTicks, delay.Ticks));
        _count++;
    }

    /// <summary>The least delay that this percentage of requests did not exceed. Null if there were none.</summary>
    public double? PercentileSeconds(int percent)
    {
        var seen = 0L;
        foreach (var (count, longestTicks) in _buckets)
        {
            seen += count;
            if (count > 0 && seen * 100 >= _count * percent)
            {
                return TimeSpan.FromTicks(longestTicks).TotalSeconds;
            }
        }

        return null;
    }
}
