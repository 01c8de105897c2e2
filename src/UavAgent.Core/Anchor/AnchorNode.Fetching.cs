using UavAgent.Core.Bodies;

namespace UavAgent.Core.Anchor;

// Which body is fetched next, from whom, and what follows when a fetch fails. An item has one fetch at a time.
internal sealed partial class AnchorNode
{
    /// <summary>After this many missing or wrong bodies from the origin, requests are told rather than kept waiting.</summary>
    private const int MaxOriginFaults = 5;

    /// <summary>More than an error page or a login page would bring.</summary>
    private const long ProgressBytes = 64 << 10;

    private static readonly TimeSpan PauseForSpace = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PauseForBudget = TimeSpan.FromMinutes(1);

    /// <summary>The fetches under way, each with its ferry, or null for the uplink.</summary>
    private readonly Dictionary<int, FerryContact?> _fetches = [];
    private readonly Dictionary<int, long> _billedEarly = [];
    private readonly Queue<int> _prefetch = new();
    private TimeSpan _lastStart;

    private TimeSpan NextUplinkAttempt =>
        (_waiting.AnyDue || _prefetch.Count > 0) && Uplink.RetryAt > _lastStart ? Uplink.RetryAt : Never;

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
    public Source? FetchingFrom(int item) => !_fetches.TryGetValue(item, out var ferry) ? null : ferry is null ? Source.Uplink : Source.Ferry;

    public override void FetchEnded(int item, FetchResult result)
    {
        if (!_fetches.Remove(item, out var ferry))
        {
            throw new InvalidOperationException($"No fetch of {Catalog[item].Id} is under way.");
        }

        Hold.Release(Catalog[item].Bytes);
        if (ferry is null)
        {
            UplinkFetchEnded(item, result);
        }
        else
        {
            ferry.FetchEnded(item, Catalog[item].Bytes, result.Outcome);
        }

        if (result.Outcome == FetchOutcome.Complete)
        {
            TakeIn(item, ferry is null ? Source.Uplink : Source.Ferry);
        }
        else
        {
            Retry(item, result.Outcome, overUplink: ferry is null);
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

    private void Retry(int item, FetchOutcome outcome, bool overUplink)
    {
        if (_waiting[item] is not { } need)
        {
            return;
        }

        var pause = TimeSpan.Zero;
        if (outcome == FetchOutcome.StoreFailed)
        {
            pause = PauseForBudget;
            Refuse(item, Refusal.StoreFault, _ => true);
        }
        else if (overUplink && outcome is FetchOutcome.Missing or FetchOutcome.Corrupt)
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
        if ((sooner || (waiter is not null && _waiting[item]!.Waiters.Count == 1)) && !_fetches.ContainsKey(item))
        {
            Schedule(item, Now);
        }
    }

    /// <summary>Asks a ferry in range for a needed item, and books the uplink in case that fails.</summary>
    private void Schedule(int item, TimeSpan notBefore)
    {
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
        foreach (var (item, from) in _fetches)
        {
            if (from == ferry && _waiting[item] is null)
            {
                _output.CancelFetch(item);
            }
        }
    }

    private void ReadPrefetchList()
    {
        _prefetch.Clear();
        foreach (var item in Settings.HasUplink ? Policy.Prefetch : [])
        {
            if (!Holdings.Contains(item))
            {
                _prefetch.Enqueue(item);
            }
        }
    }

    private void StartFetches()
    {
        _lastStart = Now;
        _waiting.PromoteDue(Now);
        foreach (var ferry in _ferries)
        {
            StartFerryFetches(ferry);
        }

        while (_waiting.AnyDue && Uplink.HasSlot && Now >= Uplink.RetryAt)
        {
            StartDue(_waiting.PopDue());
        }

        // Prefetching leaves a slot free, so that a request never waits behind it.
        while (_prefetch.Count > 0 && Uplink.HasSlot && Now >= Uplink.RetryAt && Uplink.Fetches < Math.Max(1, Settings.MaxUplinkFetches - 1))
        {
            var item = _prefetch.Dequeue();
            if (IsWorthFilling(item) && FerryCarrying(item) is null && Uplink.Affords(Catalog[item].Bytes, pinned: false, Now))
            {
                TryStart(item, ferry: null);
            }
        }
    }

    private void StartFerryFetches(FerryContact ferry)
    {
        while (ferry.Window.HasRoom && ferry.Urgent.TryDequeue(out var item))
        {
            if (_waiting[item] is not null && ferry.Carries(item) && !_fetches.ContainsKey(item) && !TryStart(item, ferry))
            {
                _waiting.Schedule(item, Now + PauseForSpace);
            }
        }

        while (ferry.Window.HasRoom && ferry.Fills.TryDequeue(out var item))
        {
            if (ferry.Carries(item) && IsWorthFilling(item))
            {
                TryStart(item, ferry);
            }
        }

        if (ferry.Window.IsEmpty && ferry.LoadRequest is not null)
        {
            SendLoadPlan(ferry);
        }
    }

    private void StartDue(int item)
    {
        var copy = Catalog[item];
        if (FerryCarrying(item) is { } ferry)
        {
            // It is queued on the ferry's link, which is free. Should that link end, the item is due again.
            _waiting.Schedule(item, Now + PauseForSpace);
            if (!ferry.Urgent.Contains(item))
            {
                ferry.Urgent.Enqueue(item);
                StartFerryFetches(ferry);
            }
        }
        else if (Settings.HasFerries && _waiting[item]!.Deadline > Now)
        {
            Schedule(item, Now);
        }
        else if (!Uplink.Affords(copy.Bytes, copy.Pinned, Now))
        {
            _waiting.Schedule(item, Now + PauseForBudget);
            Refuse(item, Refusal.BudgetSpent, _ => !Settings.HasFerries);
        }
        else if (!TryStart(item, ferry: null))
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
        !Holdings.Contains(item) && !_fetches.ContainsKey(item) && !Hold.HoldsLoose(item) && !IsExpired(item)
        && (Cache.Contains(item) || Cache.MightKeep(item, ScoreOf(item)));

    private bool TryStart(int item, FerryContact? ferry)
    {
        if (!Hold.TryReserve(Catalog[item].Bytes, Now))
        {
            return false;
        }

        if (ferry is null)
        {
            Uplink.Started(Catalog[item]);
        }
        else
        {
            ferry.Window.Add(Catalog[item].Bytes);
        }

        _fetches.Add(item, ferry);
        _waiting.Unschedule(item);
        _output.Fetch(item, ferry?.Name);
        return true;
    }
}
