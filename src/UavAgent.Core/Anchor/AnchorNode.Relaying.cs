using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

// Bringing an item from elsewhere in the cluster. A neighbour's own item is simply fetched. One further off comes hop by hop:
// the first anchor of the route is asked, brings it into its hold in the same way, and answers; then it is fetched from there.
// An uplink is borrowed likewise. Every step can fail or time out, and the request then goes on as if there were no cluster.
internal sealed partial class AnchorNode
{
    /// <summary>Holders tried for one miss, so that stale summaries cost a bounded delay.</summary>
    private const int MaxHoldersTried = 3;

    /// <summary>Below these rates a silent route is taken to have failed.</summary>
    private const double SlowestHopBytesPerSecond = 250_000, SlowestUplinkBytesPerSecond = 10_000;

    private static readonly TimeSpan PatiencePerHop = TimeSpan.FromSeconds(2), PatienceForUplink = TimeSpan.FromSeconds(60);

    /// <summary>Our questions that have no answer yet.</summary>
    private readonly Dictionary<int, (string Neighbour, bool OverUplink)> _asks = [];

    /// <summary>When each ask, and each fetch from a neighbour, is given up.</summary>
    private readonly ItemHeap _timeouts;

    /// <summary>The neighbours for which each item is being brought.</summary>
    private readonly Dictionary<int, List<string>> _askers = [];

    /// <summary>Items that neighbours want over our uplink, waiting for a slot.</summary>
    private readonly Queue<int> _uplinkErrands = new();

    /// <summary>Requests served from a cache two or more hops away, since this node was made.</summary>
    public long RelayedRequests { get; private set; }

    private TimeSpan NextTimeout => _timeouts.Count > 0 ? TimeSpan.FromTicks((long)_timeouts.LeastKey) : Never;

    private bool IsUnderWay(int item) => _fetches.ContainsKey(item) || (_asks.Count > 0 && _asks.ContainsKey(item));

    private bool TryNeighbours(int item)
    {
        var tried = _waiting[item]?.HoldersTried;
        if (_neighbours.Count == 0 || tried?.Count >= MaxHoldersTried || !Cluster.Holds(item))
        {
            return false;
        }

        var holders = Cluster.Members
            .Where(member => member.Report.Holdings.Contains(item) && tried?.Contains(member.Name) != true).ToList();
        if (holders.Count == 0 || Policy.ChooseRoute(item, holders) is not [.., var holder] route)
        {
            return false;
        }

        tried?.Add(holder);
        return TryRoute(item, route, overUplink: false);
    }

    private bool TryRoute(int item, IReadOnlyList<string> route, bool overUplink)
    {
        if (_neighbours.GetValueOrDefault(route[0]) is null)
        {
            return false;
        }

        if (route.Count == 1 && !overUplink)
        {
            return TryStart(item, new Fetch(Source.Neighbour, Neighbour: route[0]));
        }

        var bytes = Catalog[item].Bytes;
        var patience = (route.Count * (PatiencePerHop + TimeSpan.FromSeconds(bytes / SlowestHopBytesPerSecond)))
            + (overUplink ? PatienceForUplink + TimeSpan.FromSeconds(bytes / SlowestUplinkBytesPerSecond) : TimeSpan.Zero);
        _asks.Add(item, (route[0], overUplink));
        _timeouts.Set(item, (Now + patience).Ticks);
        _waiting.Unschedule(item);
        _output.Send(route[0], new Ask(item, [.. route.Skip(1)], overUplink));
        return true;
    }

    private void Answered(string neighbour, Answer answer)
    {
        if (!_asks.TryGetValue(answer.Item, out var ask) || ask.Neighbour != neighbour)
        {
            return;
        }

        if (answer.IsOriginFault)
        {
            // It counts as if our own uplink had met it, or a bad body would be paid for again and again.
            WithdrawAsk(answer.Item, release: false);
            AnswerAskers(answer.Item, Source.Unserved, isOriginFault: true);
            Retry(answer.Item, FetchOutcome.Corrupt, new Fetch(Source.Uplink));
        }
        else if (answer.Source == Source.Unserved
            || !TryStart(answer.Item, new Fetch(answer.Source, Neighbour: neighbour, IsLent: true)))
        {
            AskFailed(answer.Item);
        }
    }

    private void AskFailed(int item)
    {
        // A gateway that said no will say so again for a while.
        var pause = _asks[item].OverUplink ? PauseForSpace : TimeSpan.Zero;
        WithdrawAsk(item, release: true);
        AnswerAskers(item, Source.Unserved);
        if (_waiting[item] is not null)
        {
            Schedule(item, Now + pause);
        }
    }

    private void WithdrawAsk(int item, bool release)
    {
        if (_asks.Count > 0 && _asks.Remove(item, out var ask))
        {
            _timeouts.Remove(item);
            if (release)
            {
                SendToNeighbour(ask.Neighbour, new Release(item));
            }
        }
    }

    private void TimeOutNeighbours()
    {
        while (NextTimeout <= Now)
        {
            var item = _timeouts.Pop();
            if (_asks.ContainsKey(item))
            {
                AskFailed(item);
            }
            else if (_waiting[item] is not null && Uplink.State == UplinkState.Up)
            {
                _output.CancelFetch(item);
            }
        }
    }

    /// <summary>A link that is alive but crawls must not keep a request from the uplink past its deadline.</summary>
    private void WatchNeighbourFetch(int item)
    {
        if (_waiting[item] is { } need)
        {
            var tooSlow = Now + PatiencePerHop + TimeSpan.FromSeconds(Catalog[item].Bytes / SlowestUplinkBytesPerSecond);
            _timeouts.Set(item, Math.Max(tooSlow.Ticks, need.Deadline.Ticks));
        }
    }

    private void RunErrand(string neighbour, Ask ask)
    {
        var item = ask.Item;
        if (!_askers.TryGetValue(item, out var askers))
        {
            _askers[item] = askers = [];
        }

        askers.Remove(neighbour);
        askers.Add(neighbour);
        if (Holdings.Contains(item) || Hold.HoldsLoose(item))
        {
            AnswerAskers(item, Source.Neighbour);
        }
        else if (!IsUnderWay(item)
            && (IsLowOnBattery || IsExpired(item) || _askers.Count > Settings.MaxPending || !TryErrand(ask)))
        {
            AnswerAskers(item, Source.Unserved);
        }
    }

    private bool TryErrand(Ask ask)
    {
        if (ask.Route.Count > 0)
        {
            return TryRoute(ask.Item, ask.Route, ask.OverUplink);
        }

        var accepted = ask.OverUplink && SharesUplink && _uplinkErrands.Count < Settings.MaxPending;
        if (accepted)
        {
            _uplinkErrands.Enqueue(ask.Item);
        }

        return accepted;
    }

    /// <summary>A neighbour's download is paid from our budget, and comes after our own requests.</summary>
    private void StartUplinkErrands()
    {
        while (_uplinkErrands.Count > 0 && (Uplink.HasSlot || !SharesUplink))
        {
            var item = _uplinkErrands.Dequeue();
            if (_askers.ContainsKey(item) && !IsUnderWay(item)
                && !(SharesUplink && Uplink.Affords(Catalog[item].Bytes, Catalog[item].Pinned, Now)
                    && TryStart(item, new Fetch(Source.Uplink))))
            {
                AnswerAskers(item, Source.Unserved);
            }
        }
    }

    /// <summary>What is due and cannot use our own uplink goes to the nearest anchor whose uplink works.</summary>
    private void BorrowUplink()
    {
        var gateway = _waiting.AnyDue && _neighbours.Count > 0 && Uplink.State != UplinkState.Up ? Cluster.Gateway : null;
        while (gateway is not null && _waiting.AnyDue)
        {
            var item = _waiting.PopDue();
            if (!DeferToFerry(item) && !TryRoute(item, gateway.Route, overUplink: true))
            {
                _waiting.Schedule(item, Now + PauseForSpace);
            }
        }
    }

    /// <param name="source">How the item came, which only matters in that an uplink was used; or that it did not come.</param>
    private void AnswerAskers(int item, Source source, bool isOriginFault = false)
    {
        if (_askers.Count == 0 || !_askers.Remove(item, out var askers))
        {
            return;
        }

        foreach (var asker in askers)
        {
            if (source != Source.Unserved)
            {
                Hold.Lend(item, asker, Now);
            }

            SendToNeighbour(
                asker, new Answer(item, source is Source.Unserved or Source.Uplink ? source : Source.Neighbour, isOriginFault));
        }
    }

    /// <summary>The neighbour has the item, or no longer wants it. Work done for it alone stops.</summary>
    private void EndErrand(string neighbour, int item)
    {
        Hold.Return(item, neighbour);
        if (!_askers.TryGetValue(item, out var askers) || !askers.Remove(neighbour) || askers.Count > 0)
        {
            return;
        }

        _askers.Remove(item);
        if (_waiting[item] is null)
        {
            WithdrawAsk(item, release: true);
            if (_fetches.ContainsKey(item))
            {
                _output.CancelFetch(item);
            }
        }
    }

    private void SendToNeighbour(string neighbour, PeerMessage message)
    {
        if (_neighbours.GetValueOrDefault(neighbour) is not null)
        {
            _output.Send(neighbour, message);
        }
    }
}
