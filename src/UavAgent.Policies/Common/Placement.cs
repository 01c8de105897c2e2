using UavAgent.Core.Caching;
using UavAgent.Core.Library;

namespace UavAgent.Policies.Common;

/// <summary>A choice of items that fits an anchor, beside the pinned items that it must keep.</summary>
internal sealed class Placement
{
    /// <summary>
    /// With mixed sizes a cache is seldom full to the byte, so the search ends after this many items did not fit.
    /// </summary>
    private const int MaxMisfits = 64;

    private readonly IAnchorView _anchor;
    private readonly ItemSet _chosen;
    private readonly List<int> _items = [];
    private int _misfits;

    /// <param name="share">The part of the cache to fill.</param>
    public Placement(IAnchorView anchor, double share = 1)
    {
        _anchor = anchor;
        _chosen = new ItemSet(anchor.Catalog.Count);
        var free = Math.Max(0, anchor.Settings.Capacity.Amount - anchor.Catalog.Pinned.Sum(CostOf));
        Room = share < 1 ? (long)Math.Round(share * free) : free;
    }

    public long Room { get; private set; }

    /// <summary>In the order in which they were added.</summary>
    public IReadOnlyList<int> Items => _items;

    public bool IsFull => Room == 0 || _misfits >= MaxMisfits;

    public bool Contains(int item) => _chosen.Contains(item);

    public bool TryAdd(int item)
    {
        if (_anchor.Catalog[item].Pinned || Contains(item))
        {
            return false;
        }

        if (CostOf(item) > Room)
        {
            _misfits++;
            return false;
        }

        Room -= CostOf(item);
        _items.Add(item);
        return _chosen.Add(item);
    }

    public Placement Fill(IEnumerable<int> bestFirst)
    {
        foreach (var item in bestFirst.TakeWhile(_ => !IsFull))
        {
            TryAdd(item);
        }

        return this;
    }

    private long CostOf(int item) => _anchor.Settings.Capacity.CostOf(_anchor.Catalog[item]);
}
