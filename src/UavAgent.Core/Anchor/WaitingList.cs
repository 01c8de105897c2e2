using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

internal readonly record struct Waiter(ulong Request, TimeSpan Since, TimeSpan Deadline);

/// <summary>
/// An item that the anchor needs: for requests, or with none, because it is pinned or its cached copy is outdated.
/// </summary>
internal sealed class Need
{
    public List<Waiter> Waiters { get; } = [];

    /// <summary>Until when a ferry is waited for.</summary>
    public TimeSpan Deadline { get; set; }

    /// <summary>Times that the origin lacked the body or sent a wrong one.</summary>
    public int OriginFaults { get; set; }

    /// <summary>Whether it has gone out on a want-list.</summary>
    public bool IsListed { get; set; }

    /// <summary>The members of the cluster that have been tried for it.</summary>
    public List<string> HoldersTried { get; } = [];
}

/// <summary>
/// The items that the anchor needs. Each is in one of three states:
/// 1. Scheduled: it waits for a ferry until its deadline, or for a retry.
/// 2. Due: it waits for the uplink, earliest first, and pinned items before all. A ferry may still bring it.
/// 3. Neither, while it is being fetched.
/// </summary>
internal sealed class WaitingList(Catalog catalog)
{
    private readonly Need?[] _needs = new Need?[catalog.Count];
    private readonly ItemHeap _scheduled = new(catalog.Count);
    private readonly ItemHeap _due = new(catalog.Count);

    // Most requests are misses, so their bookkeeping is reused rather than allocated.
    private readonly Stack<Need> _spare = new();

    public ItemSet Items { get; } = new(catalog.Count);

    public int Requests { get; private set; }

    public bool AnyDue => _due.Count > 0;

    public TimeSpan NextDue => _scheduled.Count > 0 ? TimeSpan.FromTicks((long)_scheduled.LeastKey) : Node.Never;

    public Need? this[int item] => _needs[item];

    /// <returns>Whether this brought the item's deadline forward, so that it has to be scheduled.</returns>
    public bool Add(int item, TimeSpan deadline, Waiter? waiter)
    {
        var need = _needs[item];
        if (need is null)
        {
            _needs[item] = need = _spare.TryPop(out var spare) ? spare : new Need();
            (need.Deadline, need.OriginFaults, need.IsListed) = (Node.Never, 0, false);
            Items.Add(item);
        }

        if (waiter is { } one)
        {
            need.Waiters.Add(one);
            Requests++;
        }

        var sooner = deadline < need.Deadline;
        need.Deadline = sooner ? deadline : need.Deadline;
        return sooner;
    }

    public void Schedule(int item, TimeSpan at)
    {
        _due.Remove(item);
        _scheduled.Set(item, at.Ticks);
    }

    public void Unschedule(int item) => _ = _scheduled.Remove(item) || _due.Remove(item);

    public void PromoteDue(TimeSpan now)
    {
        while (_scheduled.LeastKey <= now.Ticks)
        {
            var at = _scheduled.LeastKey;
            var item = _scheduled.Pop();
            _due.Set(item, catalog[item].Pinned ? double.MinValue : at);
        }
    }

    public int PopDue() => _due.Pop();

    /// <summary>Takes out the waiters that match, and leaves the need.</summary>
    public List<Waiter> TakeWaiters(int item, Predicate<Waiter> match)
    {
        var waiters = _needs[item]!.Waiters;
        var taken = waiters.FindAll(match);
        Requests -= waiters.RemoveAll(match);
        return taken;
    }

    public void Remove(int item)
    {
        if (_needs[item] is not { } need)
        {
            return;
        }

        Unschedule(item);
        Items.Remove(item);
        Requests -= need.Waiters.Count;
        need.Waiters.Clear();
        need.HoldersTried.Clear();
        _needs[item] = null;
        _spare.Push(need);
    }
}
