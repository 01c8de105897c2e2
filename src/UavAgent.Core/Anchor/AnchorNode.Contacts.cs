using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

// The anchor's side of a contact (see PeerMessage), and the learning epochs that contacts close.
internal sealed partial class AnchorNode
{
    private readonly List<FerryContact> _ferries = [];
    private TimeSpan _nextEpoch;
    private long _sequence;
    private ModelTable? _sharedModel;

    /// <summary>
    /// Whether this anchor began with an empty card, and so may be the replacement of one that the fleet remembers.
    /// </summary>
    private bool _mayInherit = true;

    private TimeSpan EpochLength => Policy.EpochLength ?? Settings.LongestEpoch;

    public override void PeerOpened(string peer, NodeRole peerRole)
    {
        PeerClosed(peer);
        if (peerRole == NodeRole.Ferry)
        {
            _ferries.Add(new FerryContact(peer));
        }
        else
        {
            _neighbours[peer] = null;
        }

        var known = Reports.Marks();
        if (!_mayInherit)
        {
            known.Add(new ReportMark(Settings.Name, _sequence, Tally.Epochs));
        }

        _output.Send(peer, new Greeting(Catalog.Stamp, known));
    }

    public override void PeerClosed(string peer, TimeSpan silentFor = default)
    {
        if (ContactWith(peer) is { } ferry)
        {
            FerryLeft(ferry, Now - silentFor);
        }
        else if (_neighbours.Remove(peer))
        {
            NeighbourLost(peer);
        }
        else
        {
            return;
        }

        StartFetches();
    }

    public override void Receive(string peer, PeerMessage message)
    {
        if (ContactWith(peer) is { } ferry)
        {
            FerrySpoke(ferry, message);
        }
        else if (_neighbours.ContainsKey(peer))
        {
            NeighbourSpoke(peer, message);
        }

        StartFetches();
    }

    private void FerryLeft(FerryContact ferry, TimeSpan lastHeard)
    {
        _ferries.Remove(ferry);
        Traffic.Left(ferry.Name, lastHeard);
        foreach (var item in ferry.Urgent)
        {
            if (_waiting[item] is not null && !IsUnderWay(item))
            {
                Schedule(item, Now);
            }
        }
    }

    private void FerrySpoke(FerryContact ferry, PeerMessage message)
    {
        switch (message)
        {
            case Greeting greeting when SharesCatalog(ferry.Name, greeting):
                ferry.Knowledge = new PeerKnowledge(greeting.Known);
                break;
            case Arrival arrival when ferry.Knowledge is not null:
                var novelty = Traffic.Arrived(ferry.Name, arrival, Now);
                Contacts += novelty == FerryTraffic.Novelty.SameVisit ? 0 : 1;
                ferry.ClosesEpoch = novelty == FerryTraffic.Novelty.NewVisit && Policy.EpochLength is null;
                ferry.Group = arrival.Group;
                QueueDeliveries(ferry, arrival.Cargo);
                break;
            case CargoChanged changed when ferry.Cargo is not null:
                QueueDeliveries(ferry, changed.Cargo);
                QueueFills(ferry);
                break;
            case Reports reports when ferry.Cargo is not null:
                TakeReports(ferry, reports);
                QueueFills(ferry);
                break;
            case LoadRequest request when ferry is { Knowledge: not null, Cargo: not null }:
                ferry.LoadRequest = request;
                if (!ferry.Window.IsEmpty)
                {
                    // The contact may end before the deliveries do, and reports are small.
                    SendReports(ferry);
                }

                break;
        }
    }

    private FerryContact? ContactWith(string peer)
    {
        foreach (var ferry in _ferries)
        {
            if (ferry.Name == peer)
            {
                return ferry;
            }
        }

        return null;
    }

    private void QueueDeliveries(FerryContact ferry, ItemSet cargo)
    {
        ferry.Cargo = cargo.Copy();
        ferry.Urgent.Clear();
        var needed = new List<int>();
        foreach (var item in cargo)
        {
            if (_fetches.TryGetValue(item, out var fetch) && fetch.IsDownload)
            {
                // The rest of the body is free from the ferry, and the uplink may be stalled.
                _output.CancelFetch(item);
            }
            else if (_waiting[item] is not null)
            {
                needed.Add(item);
            }
        }

        needed.Sort((one, other) => Urgency(one).CompareTo(Urgency(other)));
        needed.ForEach(ferry.Urgent.Enqueue);

        (bool, TimeSpan, int) Urgency(int item) => (!Catalog[item].Pinned, _waiting[item]!.Deadline, item);
    }

    private void QueueFills(FerryContact ferry)
    {
        var fills = new List<int>();
        foreach (var item in ferry.Cargo!)
        {
            if ((Policy.FillsFromPeers || Cache.IsOutdated(item)) && IsWorthFilling(item))
            {
                fills.Add(item);
            }
        }

        fills.Sort((one, other) => ScoreOf(other).CompareTo(ScoreOf(one)));
        ferry.Fills.Clear();
        fills.ForEach(ferry.Fills.Enqueue);
    }

    private void MergeReports(Reports reports)
    {
        List<string>? changed = null;
        foreach (var aged in reports.Newer)
        {
            if (aged.Report.Anchor == Settings.Name)
            {
                TakeOwnReport(aged.Report);
            }
            else if (Reports.Merge(aged, Now) && _neighbours.Count > 0)
            {
                (changed ??= []).Add(aged.Report.Anchor);
            }
        }

        if (changed is not null)
        {
            ReportsChanged();
            Cluster.Members.Where(member => changed.Contains(member.Name)).ToList()
                .ForEach(member => Policy.OnNeighbourReport(member.Report));
        }
    }

    private void TakeReports(FerryContact ferry, Reports reports)
    {
        MergeReports(reports);
        if (ferry.ClosesEpoch)
        {
            ferry.ClosesEpoch = false;
            CloseEpoch(ferryPresent: true);
        }
    }

    /// <summary>
    /// The fleet remembers this anchor. If it remembers more than the anchor does, the card was replaced or rolled back.
    /// </summary>
    private void TakeOwnReport(AnchorReport report)
    {
        if (_mayInherit && report.Sequence > _sequence && report.Model is { } model)
        {
            Policy.Inherit(model);
            Rescore();
        }

        _mayInherit = false;
        _summarised = report.Sequence > _sequence ? null : _summarised;
        _sequence = Math.Max(_sequence, report.Sequence);
        Tally.Epochs = Math.Max(Tally.Epochs, report.Epoch);
    }

    private void CloseEpoch(bool ferryPresent)
    {
        Tally.CloseEpoch();
        Policy.OnEpoch(new Epoch(Tally.Epochs, ferryPresent, Tally.LastEpochs));
        _sharedModel = null;
        _nextEpoch = Now + EpochLength;
        Replan();
    }

    private void SendReports(FerryContact ferry) =>
        _output.Send(ferry.Name, ferry.Knowledge!.TakeNews(Reports, OwnReport(), Now));

    private Posting OwnReport()
    {
        _sharedModel ??= Policy.ShareModel();
        var own = new AnchorReport(
            Settings.Name, ++_sequence, Tally.Epochs, Holdings.Copy(), Policy.SharesWants ? Wants() : [], Tally.LastEpochs,
            _sharedModel, Vitals);
        return new Posting(own with { Reach = Reach }, Now);
    }

    private List<Want> Wants()
    {
        var wants = new List<Want>(Math.Min(_waiting.Items.Count, AnchorReport.MaxWants));
        var canBorrow = Uplink.State != UplinkState.Up && Cluster.Gateway is not null;
        foreach (var item in _waiting.Items)
        {
            var need = _waiting[item]!;
            var uplinkWillServe = canBorrow
                || (Uplink.State == UplinkState.Up && Uplink.Affords(Catalog[item].Bytes, Catalog[item].Pinned, Now));
            var within = need.Deadline + (uplinkWillServe ? TimeSpan.Zero : Settings.MaxOverdue) - Now;
            if (within > TimeSpan.Zero && wants.Count < AnchorReport.MaxWants && FerryCarrying(item) is null)
            {
                need.IsListed = true;
                wants.Add(new Want(item, need.Waiters.Count, within));
            }
        }

        return wants;
    }

    private void SendLoadPlan(FerryContact ferry)
    {
        var load = new FerryLoad(this, ferry.Name, ferry.Group, ferry.Cargo!, ferry.LoadRequest!);
        ferry.LoadRequest = null;
        foreach (var item in Catalog.Pinned)
        {
            if (!IsExpired(item) && load.Route.Any(anchor => Reports.Find(anchor)?.Report.Holdings.Contains(item) != true))
            {
                load.TryAdd(item);
            }
        }

        if (!load.Leaving)
        {
            foreach (var item in load.Cargo)
            {
                _ = !Holdings.Contains(item) && load.TryAdd(item);
            }
        }

        if (load.Room > 0)
        {
            Policy.PlanLoad(load);
        }

        SendReports(ferry);
        _output.Send(ferry.Name, new LoadPlan(load.Items));
    }
}
