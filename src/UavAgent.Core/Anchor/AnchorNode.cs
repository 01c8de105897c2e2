using UavAgent.Core.Caching;
using UavAgent.Core.Cluster;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

/// <summary>
/// The state machine of an anchor. A request is served, in this order of preference:
/// 1. from the cache;
/// 2. by an anchor of its cluster, over as many hops as it takes;
/// 3. by a ferry that is in range, or that arrives before the deadline;
/// 4. over the uplink, or failing that a neighbour's, at the deadline, in one download for everyone waiting;
/// 5. while no uplink can serve it, by whichever comes first, until <see cref="AnchorSettings.MaxOverdue"/>.
/// Every request ends exactly once. This file takes requests in and bodies on board; the others fetch, talk to peers and save.
/// </summary>
internal sealed partial class AnchorNode : Node, IAnchorView
{
    private readonly IAnchorOutput _output;
    private readonly string _policyName;
    private readonly Func<int, double> _scoreOf;
    private readonly WaitingList _waiting;
    private readonly List<(int Item, CatalogItem Copy)> _evicted = [];
    private readonly int[] _expiring;
    private DateTimeOffset _utc;
    private bool _started;
    private TimeSpan _nextSweep;

    public AnchorNode(AnchorSettings settings, Catalog catalog, PolicyFactory policy, IAnchorOutput output)
        : base(NodeRole.Anchor, catalog, settings.Anchors.Where(anchor => anchor != settings.Name), output)
    {
        Settings = settings;
        _output = output;
        _waiting = new WaitingList(catalog);
        _expiring = [.. Enumerable.Range(0, catalog.Count).Where(item => catalog[item].Expires is not null)];
        _timeouts = new ItemHeap(catalog.Count);
        _scoreOf = ScoreOf;
        Cluster = new ClusterMap(settings.Name, Reports);
        Cache = new RankedCache(catalog, settings.Capacity);
        Hold = new DeliveryHold(catalog, settings, output);
        Uplink = new UplinkGate(settings);
        _policyName = policy.Name;
        Policy = policy.Create(this);
    }

    public AnchorSettings Settings { get; }

    public CachePolicy Policy { get; }

    public RankedCache Cache { get; }

    public DeliveryHold Hold { get; }

    public UplinkGate Uplink { get; }

    public AnchorTally Tally { get; } = new();

    public FerryTraffic Traffic { get; } = new();

    public ItemSet Holdings => Cache.Current;

    public int PendingRequests => _waiting.Requests;

    public override TimeSpan NextWake => Earlier(
        Earlier(Earlier(_waiting.NextDue, NextUplinkAttempt), Earlier(_nextSweep, _nextEpoch)),
        Earlier(Earlier(_nextSummary, _prefetchAt), NextTimeout));

    /// <param name="request">The host's name for it, which comes back in its <see cref="RequestOutcome"/>.</param>
    public void Request(ulong request, int item, TimeSpan tad)
    {
        var waiter = new Waiter(request, Now, Now + tad);
        if (IsExpired(item))
        {
            End(item, waiter, Source.Unserved, Refusal.Withdrawn);
            return;
        }

        Learn(item, tad);
        if (Cache.Contains(item) || Hold.HoldsLoose(item))
        {
            Hold.Deliver(item, waiter, Source.Cache, Now);
            End(item, waiter, Source.Cache);
        }
        else if (_waiting.Requests >= Settings.MaxPending || Catalog[item].Bytes > Settings.HoldBytes)
        {
            End(item, waiter, Source.Unserved, Catalog[item].Bytes > Settings.HoldBytes ? Refusal.TooLarge : Refusal.Busy);
        }
        else
        {
            AddNeed(item, waiter.Deadline, waiter);
            StartFetches();
        }
    }

    /// <summary>Counts a hit that the host has served already, so that hits never queue behind the state machine.</summary>
    public void Hit(int item, TimeSpan tad)
    {
        Learn(item, tad);
        Tally.Count(Source.Cache, TimeSpan.Zero, available: true);
        Policy.OnAvailable(item, Source.Cache);
    }

    /// <summary>Counts hits that came too fast for the host to say which items they were for.</summary>
    public void UnnamedHits(long hits) => Tally.Count(Source.Cache, TimeSpan.Zero, available: true, hits);

    /// <summary>The request has been sent its whole body, which need not be held for it any longer.</summary>
    public void Collected(ulong request, int item) => Hold.Collected(item, request);

    /// <summary>Gives the node the date, which it needs only to expire items and to renew the daily budget.</summary>
    public void SetUtc(DateTimeOffset utc)
    {
        _utc = utc;
        Uplink.SetDate(utc, Now);
        foreach (var item in _expiring.Where(IsExpired))
        {
            Refuse(item, Refusal.Withdrawn, _ => true);
            _waiting.Remove(item);
            Tally.ItemsWithdrawn += Cache.Contains(item) ? 1 : 0;
            Forget(item);
        }

        foreach (var item in Cache.Outdated.Where(item => Cache.CopyOf(item).IsExpiredAt(utc)).ToList())
        {
            Tally.ItemsWithdrawn++;
            Forget(item);
        }

        SummariseIfChanged();
    }

    public override void Adopt(int item)
    {
        if (!Holdings.Contains(item) && !Hold.HoldsLoose(item) && !_fetches.ContainsKey(item))
        {
            TakeIn(item, Source.Cache);
            SummariseIfChanged();
        }
    }

    public override void BodyLost(int item)
    {
        Forget(item);
        NeedPinned();
        StartFetches();
    }

    public void Rescore() => Cache.Rescore(_scoreOf);

    public void Replan()
    {
        Rescore();
        foreach (var item in Policy.DropsUnwanted ? Holdings.ToArray() : [])
        {
            if (Cache.ScoreOf(item) == CachePolicy.NotKept)
            {
                Hold.TakeOver(item, Cache.Remove(item), Now);
            }
        }

        ReadPrefetchList();
        _prefetchAt = Now + TimeSpan.FromTicks(1);
    }

    public IEnumerable<OpenRequest> OpenRequests() =>
        _waiting.Items.ToArray().SelectMany(item => _waiting[item]!.Waiters.Select(waiter => Open(item, waiter, null)))
            .Concat(Hold.Parcels.SelectMany(parcel =>
                parcel.Value.Uncollected.Select(one => Open(parcel.Key, one.Waiter, one.Source))));

    protected override void Wake()
    {
        if (!_started)
        {
            _started = true;
            _nextEpoch = Now + EpochLength;
            NeedPinned();
            ReadPrefetchList();
        }

        if (Now >= _nextEpoch)
        {
            CloseEpoch(ferryPresent: false);
        }

        if (Now >= _nextSweep)
        {
            Sweep();
        }

        if (Now >= _nextSummary)
        {
            Summarise();
        }

        TimeOutNeighbours();
        StartFetches();
    }

    private OpenRequest Open(int item, Waiter waiter, Source? source) =>
        new(waiter.Request, Catalog[item], waiter.Since, waiter.Deadline, source);

    private double ScoreOf(int item) => Catalog[item].Pinned ? double.PositiveInfinity : Policy.Score(item);

    private bool IsExpired(int item) => _expiring.Length > 0 && Catalog[item].IsExpiredAt(_utc);

    private void Learn(int item, TimeSpan tad)
    {
        Policy.OnRequest(item, tad);
        if (_neighbours.Count > 0 && Policy.WantsEpoch)
        {
            _nextEpoch = Earlier(_nextEpoch, Now + Settings.SummaryInterval);
        }

        if (Cache.Contains(item))
        {
            Cache.SetScore(item, ScoreOf(item));
            if (!Holdings.Contains(item) && Catalog[item].Bytes <= Settings.HoldBytes)
            {
                // The old version serves this request. The new one is worth the uplink now that someone has asked.
                AddNeed(item, Now + tad, waiter: null);
            }
        }
        else if (Hold.HoldsLoose(item) && TryCache(item, Catalog[item]))
        {
            Hold.HandOver(item);
            ReleaseEvicted();
        }
    }

    /// <summary>Asks for the pinned items that are missing, as far as they fit.</summary>
    private void NeedPinned()
    {
        var room = Settings.Capacity.Amount;
        foreach (var item in Catalog.Pinned)
        {
            var cost = Settings.Capacity.CostOf(Catalog[item]);
            if (cost <= room && Catalog[item].Bytes <= Settings.HoldBytes && !IsExpired(item))
            {
                room -= cost;
                if (!Holdings.Contains(item) && !Hold.HoldsLoose(item))
                {
                    AddNeed(item, Now, waiter: null);
                }
            }
        }
    }

    /// <summary>The current version of the item is in the store: serve those who wait, and keep it if the policy will.</summary>
    private void TakeIn(int item, Source source)
    {
        var copy = Catalog[item];
        WithdrawAsk(item, release: true);
        if (IsExpired(item))
        {
            AnswerAskers(item, Source.Unserved);
            _output.Dropped(copy);
            return;
        }

        // What is only passing through for a neighbour is not offered to the policy, or every relay would keep a copy.
        var outdated = Cache.Contains(item) ? Cache.Remove(item) : null;
        var waiters = _waiting[item]?.Waiters;
        var offered = waiters is not null || outdated is not null || !_askers.ContainsKey(item);
        if (offered)
        {
            Policy.OnArrival(item);
        }

        var kept = offered && TryCache(item, copy);
        _output.Stored(copy);
        AnswerAskers(item, source);
        Tally.WantsAnswered += source == Source.Ferry && _waiting[item] is { IsListed: true } ? 1 : 0;
        for (var next = 0; next < waiters?.Count; next++)
        {
            Hold.Deliver(item, waiters[next], source, Now);
            End(item, waiters[next], source);
        }

        _waiting.Remove(item);
        if (!kept)
        {
            Hold.TakeOver(item, copy, Now);
        }

        if (outdated is not null)
        {
            _output.Dropped(outdated);
        }

        ReleaseEvicted();
    }

    private bool TryCache(int item, CatalogItem copy) => Cache.TryAdd(item, copy, ScoreOf(item), _evicted);

    private void ReleaseEvicted()
    {
        foreach (var (item, copy) in _evicted)
        {
            Hold.TakeOver(item, copy, Now);
        }

        _evicted.Clear();
    }

    private void Forget(int item)
    {
        Hold.Discard(item);
        if (Cache.Contains(item))
        {
            _output.Dropped(Cache.Remove(item));
        }
    }

    private void End(int item, Waiter waiter, Source source, Refusal refusal = Refusal.None)
    {
        var available = source is not (Source.Uplink or Source.Unserved) && Now <= waiter.Deadline;
        Tally.Count(source, Now - waiter.Since, available);
        if (available)
        {
            Policy.OnAvailable(item, source);
        }

        _output.Ended(new RequestOutcome(waiter.Request, item, source, Now - waiter.Since, available, refusal));
    }

    /// <summary>Ends the waiting requests that match. A pinned item stays needed when the last of them has gone.</summary>
    private void Refuse(int item, Refusal refusal, Predicate<Waiter> match)
    {
        if (_waiting[item] is not { } need)
        {
            return;
        }

        foreach (var waiter in _waiting.TakeWaiters(item, match))
        {
            End(item, waiter, Source.Unserved, refusal);
        }

        if (need.Waiters.Count == 0 && !Catalog[item].Pinned)
        {
            _waiting.Remove(item);
        }
    }

    /// <summary>Ends what has waited too long, to within a tenth of the limit.</summary>
    private void Sweep()
    {
        Hold.DiscardStale(Now);
        foreach (var item in _waiting.Items.ToArray())
        {
            _waiting[item]!.HoldersTried.Clear();
            if (Now - _waiting[item]!.Deadline >= Settings.MaxOverdue && !_fetches.ContainsKey(item))
            {
                Refuse(item, Refusal.GaveUp, waiter => Now - waiter.Deadline >= Settings.MaxOverdue);
            }

            _ = _waiting[item] is not null && !IsUnderWay(item) && TryNeighbours(item);
        }

        _nextSweep = Now + TimeSpan.FromSeconds(Math.Clamp(Settings.MaxOverdue.TotalSeconds / 10, 1, 600));
    }
}
