using UavAgent.Core.Caching;

namespace UavAgent.Policies.Plus;

/// <summary>
/// Finds the only prefetches that cost next to nothing: items that a request is waiting for, and that no ferry is due to bring
/// before its
/// deadline. They will be downloaded anyway, and one that is downloaded now serves the requests in between from the cache.
/// </summary>
internal sealed class HopelessMisses(IAnchorView anchor)
{
    private const int MaxMisses = 4096;

    /// <summary>
    /// Of the cache. A larger item may not be kept after all, and requests that could have shared its download pay again.
    /// </summary>
    private const double LargestShare = 0.002;

    private readonly List<(int Item, TimeSpan Deadline)> _misses = [];
    private readonly List<int> _hopeless = [];

    public IReadOnlyList<int> Items => _hopeless;

    public void OnMiss(int item, TimeSpan tad)
    {
        var capacity = anchor.Settings.Capacity;
        if (_misses.Count < MaxMisses && tad > TimeSpan.Zero
            && (capacity.CountsItems || anchor.Catalog[item].Bytes <= LargestShare * capacity.Amount))
        {
            _misses.Add((item, anchor.Now + tad));
        }
    }

    /// <summary>
    /// Looks at the misses of the epoch that has closed. The anchor skips those that it would not keep, or that a ferry has.
    /// </summary>
    public void CloseEpoch(bool ferryPresent)
    {
        _hopeless.Clear();
        var nextFerry = ferryPresent ? anchor.Now + anchor.Traffic.Interval : null;
        foreach (var (item, deadline) in _misses)
        {
            if (deadline > anchor.Now && deadline < nextFerry)
            {
                _hopeless.Add(item);
            }
        }

        _misses.Clear();
    }
}
