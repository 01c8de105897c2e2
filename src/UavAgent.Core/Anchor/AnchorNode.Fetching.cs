using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;

namespace UavAgent.Core.Anchor;

// Which body is fetched next, from whom, and what follows when a fetch fails. An item has one fetch at a time.
internal sealed partial class AnchorNode
{
    /// <summary>After this many missing or wrong bodies from the origin, requests are told rather than kept waiting.</summary>
    private const int MaxOriginFaults = 5;

    /// <summary>More than an error page or a login page would bring.</summary>
    private const long ProgressBytes = 64 << 10;

    /// <summary>Prefetching from the cluster goes on only while fewer fetches than this are under way.</summary>
    private const int MaxFetchesForPrefetch = 8;

    private static readonly TimeSpan PauseForSpace = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PauseForBudget = TimeSpan.FromMinutes(1);

    private readonly Dictionary<int, Fetch> _fetches = [];
    private readonly Dictionary<int, long> _billedEarly = [];
    private readonly Queue<int> _prefetch = new();
    private TimeSpan _lastStart;

    /// <summary>A policy may replan in the midst of any event, so its list is taken up just after, if not before.</summary>
    private TimeSpan _prefetchAt = Never;

    private TimeSpan NextUplinkAttempt =>
        (_waiting.AnyDue || _prefetch.Count > 0 || _neighbours.Count > 0) && Uplink.RetryAt > _lastStart ? Uplink.RetryAt : Never;

    /// <summary>Counts uplink bytes that were not part of a fetch's result, such as a catalog's.</summary>
    public void SpendUplink(long bytes)
    {
        Tally.UplinkBytes += bytes;
        Uplink.Spend(bytes, Now);
    }

    /// <summary>Bills part of a long download before it ends, so that a power cut does not wipe it from the budget.</summary>
    public void DownloadProgressed(int item, long bytes)
    {
        _billedEarly[item] = _billedEarly.GetValueOrDefault(item) + bytes;
        Uplink.Promise(-bytes);
        SpendUplink(bytes);
    }

    /// <returns>The source of the item's fetch, or null if none is under way.</returns>
    public Source? FetchingFrom(int item) => _fetches.TryGetValue(item, out var fetch) ? fetch.Source : null;

    public override void FetchEnded(int item, FetchResult result)
    {
        if (!_fetches.Remove(item, out var fetch))
        {
            throw new InvalidOperationException($"No fetch of {Catalog[item].Id} is under way.");
        }

        Hold.Release(Catalog[item].Bytes);
        _ = fetch.Neighbour is not null && _timeouts.Remove(item);
        fetch.Ferry?.FetchEnded(item, Catalog[item].Bytes, result.Outcome);
        if (fetch.IsDownload)
        {
            UplinkFetchEnded(item, result);
        }
        else if (fetch is { IsLent: true, Neighbour: { } lender })
        {
            SendToNeighbour(lender, new Release(item));
        }

        if (result.Outcome == FetchOutcome.Complete)
        {
            RelayedRequests += fetch is { IsLent: true, Source: Source.Neighbour } ? _waiting[item]?.Waiters.Count ?? 0 : 0;
            TakeIn(item, fetch.Source);
        }
        else
        {
            AnswerAskers(
                item, Source.Unserved, fetch.IsDownload && result.Outcome is FetchOutcome.Missing or FetchOutcome.Corrupt);
            Retry(item, result.Outcome, fetch);
        }

        StartFetches();
    }

    private void UplinkFetchEnded(int item, FetchResult result)
    {
        _billedEarly.Remove(item, out var billed);
        Uplink.Promise(billed);
        Uplink.Ended(Catalog[item]);
        SpendUplink(result.Bytes - billed);
        if (result.Outcome == FetchOutcome.LinkFailed)
        {
            Uplink.Failed(result.Cause, result.RetryAfter, progressed: result.Bytes > ProgressBytes, Now);
        }
        else if (result.Outcome is FetchOutcome.Complete or FetchOutcome.Missing or FetchOutcome.Corrupt)
        {
            Uplink.Answered();
        }
    }

    private void Retry(int item, FetchOutcome outcome, Fetch fetch)
    {
        if (_waiting[item] is not { } need)
        {
            return;
        }

        // Each try at a borrowed uplink may be a download paid for.
        var pause = fetch is { IsLent: true, Source: Source.Uplink } ? PauseForSpace : TimeSpan.Zero;
        if (outcome == FetchOutcome.StoreFailed)
        {
            pause = PauseForBudget;
            Refuse(item, Refusal.StoreFault, _ => true);
        }
        else if (fetch.IsDownload && outcome is FetchOutcome.Missing or FetchOutcome.Corrupt)
        {
            // Each wrong body is paid for, so a pinned item, which is never given up, backs off to hours.
            pause = TimeSpan.FromSeconds(1 << Math.Min(need.OriginFaults++, 14));
            if (need.OriginFaults >= MaxOriginFaults)
            {
                Refuse(item, Refusal.OriginFault, waiter => !Settings.HasFerries || waiter.Deadline <= Now);
            }
        }

        if (_waiting[item] is not null)
        {
            Schedule(item, Now + pause);
        }
    }

    private void AddNeed(int item, TimeSpan deadline, Waiter? waiter)
    {
        var sooner = _waiting.Add(item, deadline, waiter);

        // A new request should not sit out the long back-off of a pinned item that the origin lacks.
        if ((sooner || (waiter is not null && _waiting[item]!.Waiters.Count == 1)) && !IsUnderWay(item))
        {
            Schedule(item, Now);
        }
    }

    /// <summary>
    /// Asks the cluster for a needed item; failing that a ferry in range, and books the uplink in case that fails.
    /// </summary>
    private void Schedule(int item, TimeSpan notBefore)
    {
        if (notBefore <= Now && TryNeighbours(item))
        {
            return;
        }

        var deadline = _waiting[item]!.Deadline;
        _waiting.Schedule(item, Settings.HasFerries && deadline > notBefore ? deadline : notBefore);
        foreach (var ferry in _ferries)
        {
            if (ferry.Carries(item))
            {
                ferry.Urgent.Enqueue(item);
                YieldFills(ferry);
            }
        }
    }

    /// <summary>A link serves fetches in order, so fills step aside for a request. They resume where they stopped.</summary>
    private void YieldFills(FerryContact ferry)
    {
        foreach (var (item, fetch) in _fetches)
        {
            if (fetch.Ferry == ferry && _waiting[item] is null)
            {
                _output.CancelFetch(item);
            }
        }
    }

    private void ReadPrefetchList()
    {
        _prefetch.Clear();
        foreach (var item in Policy.Prefetch)
        {
            if (!Holdings.Contains(item))
            {
                _prefetch.Enqueue(item);
            }
        }
    }

    private void StartFetches()
    {
        (_lastStart, _prefetchAt) = (Now, Never);
        _waiting.PromoteDue(Now);
        foreach (var ferry in _ferries)
        {
            StartFerryFetches(ferry);
        }

        while (_waiting.AnyDue && Uplink.HasSlot && Now >= Uplink.RetryAt)
        {
            StartDue(_waiting.PopDue());
        }

        BorrowUplink();
        StartUplinkErrands();
        while (_prefetch.TryPeek(out var item) && TryPrefetch(item))
        {
            _prefetch.Dequeue();
        }

        SummariseIfChanged();
    }

    /// <returns>False if the item has to wait its turn; true if it was started, or passed over.</returns>
    private bool TryPrefetch(int item)
    {
        if (_neighbours.Count > 0 && Cluster.Holds(item))
        {
            var hasRoom = _fetches.Count + _asks.Count < MaxFetchesForPrefetch;
            _ = hasRoom && IsWorthFilling(item) && TryNeighbours(item);
            return hasRoom;
        }

        // Prefetching leaves a slot free, so that a request never waits behind it.
        if (!Uplink.HasSlot || Now < Uplink.RetryAt || Uplink.Fetches >= Math.Max(1, Settings.MaxUplinkFetches - 1))
        {
            return !Settings.HasUplink;
        }

        _ = IsWorthFilling(item) && FerryCarrying(item) is null && Uplink.Affords(Catalog[item].Bytes, pinned: false, Now)
            && TryStart(item, new Fetch(Source.Uplink));
        return true;
    }

    private void StartFerryFetches(FerryContact ferry)
    {
        for (var left = ferry.Urgent.Count; left > 0 && ferry.Window.HasRoom; left--)
        {
            var item = ferry.Urgent.Dequeue();
            if (_waiting[item] is not null && ferry.Carries(item) && !_fetches.ContainsKey(item)
                && !TryStart(item, new Fetch(Source.Ferry, ferry))
                && !IsUnderWay(item))
            {
                // The hold is full. The item keeps its place, and the schedule sees that it is tried again.
                ferry.Urgent.Enqueue(item);
                _waiting.Schedule(item, Now + PauseForSpace);
            }
        }

        while (ferry.Window.HasRoom && ferry.Fills.TryDequeue(out var item))
        {
            if (ferry.Carries(item) && IsWorthFilling(item))
            {
                TryStart(item, new Fetch(Source.Ferry, ferry));
            }
        }

        if (ferry.Window.IsEmpty && ferry.LoadRequest is not null)
        {
            SendLoadPlan(ferry);
        }
    }

    /// <summary>Keeps an item that has come due off the uplink, if a ferry is about to bring it or still may.</summary>
    private bool DeferToFerry(int item)
    {
        if (FerryCarrying(item) is { } ferry)
        {
            // It is queued on the ferry's link, which is free. Should that link end, the item is due again.
            _waiting.Schedule(item, Now + PauseForSpace);
            if (!ferry.Urgent.Contains(item))
            {
                ferry.Urgent.Enqueue(item);
                StartFerryFetches(ferry);
            }

            return true;
        }

        var isEarly = Settings.HasFerries && _waiting[item]!.Deadline > Now;
        if (isEarly)
        {
            Schedule(item, Now);
        }

        return isEarly;
    }

    private void StartDue(int item)
    {
        var copy = Catalog[item];
        if (DeferToFerry(item))
        {
            return;
        }

        if (!Uplink.Affords(copy.Bytes, copy.Pinned, Now))
        {
            _waiting.Schedule(item, Now + PauseForBudget);
            Refuse(item, Refusal.BudgetSpent, _ => !Settings.HasFerries);
        }
        else if (!TryStart(item, new Fetch(Source.Uplink)))
        {
            _waiting.Schedule(item, Now + PauseForSpace);
        }
    }

    private FerryContact? FerryCarrying(int item)
    {
        foreach (var ferry in _ferries)
        {
            if (ferry.Carries(item))
            {
                return ferry;
            }
        }

        return null;
    }

    private bool IsWorthFilling(int item) =>
        !Holdings.Contains(item) && !IsUnderWay(item) && !Hold.HoldsLoose(item) && !IsExpired(item)
        && (Cache.Contains(item) || Cache.MightKeep(item, ScoreOf(item)));

    private bool TryStart(int item, Fetch fetch)
    {
        if (!Hold.TryReserve(Catalog[item].Bytes, Now))
        {
            return false;
        }

        if (fetch.IsDownload)
        {
            Uplink.Started(Catalog[item]);
        }

        fetch.Ferry?.Window.Add(Catalog[item].Bytes);
        WithdrawAsk(item, release: !fetch.IsLent);
        if (fetch.Neighbour is not null)
        {
            WatchNeighbourFetch(item);
        }

        _fetches.Add(item, fetch);
        _waiting.Unschedule(item);
        _output.Fetch(item, fetch.Ferry?.Name ?? fetch.Neighbour);
        return true;
    }

    /// <param name="Source">What the requests that it serves count as.</param>
    /// <param name="IsLent">The neighbour holds the item for us alone, and has to be told when we are done.</param>
    private readonly record struct Fetch(Source Source, FerryContact? Ferry = null, string? Neighbour = null, bool IsLent = false)
    {
        /// <summary>Over this anchor's own uplink.</summary>
        public bool IsDownload => Ferry is null && Neighbour is null;
    }
}
