using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;

namespace UavAgent.Core.Anchor;

// Standing links with neighbours. Each anchor's report is flooded through the cluster whenever it has changed, and every anchor
// works out its own routes from the reports (see ClusterMap).
internal sealed partial class AnchorNode
{
    /// <summary>What each linked neighbour is known to have; null until it has greeted with the same catalog.</summary>
    private readonly Dictionary<string, PeerKnowledge?> _neighbours = [];
    private (long Cache, long Epoch, int? Battery, bool SharesUplink)? _summarised;
    private TimeSpan _nextSummary = Never;
    private TimeSpan _earliestSummary;
    private bool _wasLowOnBattery;

    public ClusterMap Cluster { get; }

    /// <summary>Such an anchor still serves what it holds, but carries nothing for others and lends no uplink.</summary>
    public bool IsLowOnBattery => Vitals?.BatteryPercent <= Settings.LowBatteryPercent;

    /// <summary>
    /// A link that is down is offered again when it is due a probe, since this anchor may have no request to probe it with.
    /// </summary>
    private bool SharesUplink => !IsLowOnBattery && (Uplink.State == UplinkState.Up || (Uplink.HasSlot && Now >= Uplink.RetryAt));

    private Reach? Reach => _neighbours.Count == 0 ? null : new Reach([.. Cluster.Neighbours], !IsLowOnBattery, SharesUplink);

    /// <summary>
    /// The anchor may soon be replaced, so what it has learned goes to whoever is in range, for its successor to inherit.
    /// </summary>
    protected override void VitalsChanged()
    {
        if (IsLowOnBattery && !_wasLowOnBattery && _started)
        {
            CloseEpoch(ferryPresent: false);
            _ferries.Where(ferry => ferry.Cargo is not null).ToList().ForEach(SendReports);
            _earliestSummary = Now;
            StartFetches();
        }

        _wasLowOnBattery = IsLowOnBattery;
        SummariseIfChanged();
    }

    private void NeighbourSpoke(string neighbour, PeerMessage message)
    {
        switch (message, _neighbours[neighbour])
        {
            case (Greeting greeting, null) when SharesCatalog(neighbour, greeting):
                _neighbours[neighbour] = new PeerKnowledge(greeting.Known);
                Cluster.Link(neighbour, isUp: true);
                Summarise();
                break;
            case (Reports reports, { } knowledge):
                knowledge.Heard(reports);
                MergeReports(reports);
                break;
            case (Ask ask, not null):
                RunErrand(neighbour, ask);
                break;
            case (Answer answer, not null):
                Answered(neighbour, answer);
                break;
            case (Release release, not null):
                EndErrand(neighbour, release.Item);
                break;
        }
    }

    private void NeighbourLost(string neighbour)
    {
        Cluster.Link(neighbour, isUp: false);
        (_summarised, _earliestSummary) = (null, Now);
        Hold.ReturnAll(neighbour);
        _askers.Keys.ToList().ForEach(item => EndErrand(neighbour, item));
        _asks.Where(ask => ask.Value.Neighbour == neighbour).Select(ask => ask.Key).ToList().ForEach(AskFailed);
    }

    /// <summary>Passes on what is new, and looks in it for what requests are waiting for.</summary>
    private void ReportsChanged()
    {
        Cluster.Invalidate();
        Flood(own: null);
        foreach (var member in Cluster.Members)
        {
            foreach (var item in _waiting.Items.SharedWith(member.Report.Holdings))
            {
                _ = !IsUnderWay(item) && TryNeighbours(item);
            }
        }
    }

    private void SummariseIfChanged()
    {
        if (_neighbours.Count > 0 && _nextSummary == Never && _summarised != Summary())
        {
            _nextSummary = _earliestSummary > Now ? _earliestSummary : Now + TimeSpan.FromTicks(1);
        }
    }

    private (long, long, int?, bool) Summary() => (Cache.Changes, Tally.Epochs, Vitals?.BatteryPercent, SharesUplink);

    private void Summarise()
    {
        (_summarised, _nextSummary, _earliestSummary) = (Summary(), Never, Now + Settings.SummaryInterval);
        Flood(OwnReport());
    }

    private void Flood(Posting? own)
    {
        foreach (var (neighbour, knowledge) in _neighbours)
        {
            if (knowledge?.TakeNews(Reports, own, Now) is { Newer.Count: > 0 } news)
            {
                _output.Send(neighbour, news);
            }
        }
    }
}
