using UavAgent.Core.Caching;
using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Cps2du;

/// <summary>
/// CPS2DU, for clusters whose batteries matter more than their storage. There is no controller: anchors share their state.
/// 1. Each period, <see cref="DutyElection"/> says whether this anchor caches. Off duty, it takes nothing new.
/// 2. On duty, it keeps the items that the whole fleet asks for most, by default none that another on duty has.
/// 3. It copies its share of what only anchors off duty hold, which is the paper's filling of a cache.
/// 4. A miss comes from the holder whose route costs the least, as a share of what each battery has left (Algorithm 2).
/// </summary>
internal sealed class Cps2duPolicy(IAnchorView anchor, Cps2duTuning tuning) : CachePolicy(anchor)
{
    private const string Kind = "cps2du-1";
    private const int DutyScalar = 0, UplinkScalar = 1, Scalars = 2;

    /// <summary>The length of a link whose ends do not both know where they are.</summary>
    private const double UsualMetres = 300;

    private readonly long[] _requests = new long[anchor.Catalog.Count];
    private readonly long[] _peerRequests = new long[anchor.Catalog.Count];
    private readonly HashSet<string> _knownOffDuty = [];
    private bool _onDuty = true;
    private bool _announcedDuty = true;
    private int _periodsOffDuty;

    /// <summary>The size of the cluster at the last election, or null once the first period has ended.</summary>
    private int? _foundingSize = 0;

    public override TimeSpan? EpochLength => tuning.Period;

    public override bool OnDuty => _onDuty;

    public override bool DropsUnwanted => tuning.EmptyOffDuty && _periodsOffDuty > 1;

    public override IReadOnlyList<int> Prefetch => _onDuty ? ShareOfHandover() : [];

    private string Name => Anchor.Settings.Name;

    public override void OnRequest(int item, TimeSpan tad) => _requests[item]++;

    public override double Score(int item) =>
        (Anchor.Holdings.Contains(item) ? !DropsUnwanted : _onDuty && !IsCachedElsewhere(item)) ? Popularity(item) : NotKept;

    public override void OnEpoch(Epoch epoch)
    {
        MergePopularity();
        Elect();
        (_announcedDuty, _periodsOffDuty, _foundingSize) = (_onDuty, _onDuty ? 0 : Math.Min(2, _periodsOffDuty + 1), null);
    }

    public override void OnNeighbourReport(AnchorReport report)
    {
        // Algorithm 1 starts with random caches. Electing them as the cluster forms needs no common dice.
        if (_foundingSize is { } size && size != Anchor.Cluster.Members.Count)
        {
            _foundingSize = Anchor.Cluster.Members.Count;
            Elect();
        }

        if (IsOffDuty(report) ? _knownOffDuty.Add(report.Anchor) : _knownOffDuty.Remove(report.Anchor))
        {
            Anchor.Replan();
        }
    }

    public override IReadOnlyList<string>? ChooseRoute(int item, IReadOnlyList<Member> holders) =>
        (tuning.Selection == SourceSelection.Hops ? holders[0] : holders.MinBy(holder => BatteryLoss(holder.Route))!).Route;

    public override void PlanLoad(FerryLoad load) => load.AddBest(load.Candidates(), Popularity);

    public override ModelTable ShareModel()
    {
        var items = Ranking.Top(_requests.Length, Anchor.ModelRows(columns: 1), item => _requests[item]);
        var counts = Array.ConvertAll(items, item => Math.Min(_requests[item], ModelTable.MaxMagnitude));
        return new ModelTable(Kind, items, [counts], [_announcedDuty ? 1 : 0, Anchor.Settings.HasUplink ? 1 : 0]);
    }

    public override void Inherit(ModelTable model) => AddCounts(model, _requests);

    public override string Explain(int item) =>
        $"requested {Popularity(item)} times in the fleet{(_onDuty ? "" : "; left from its last cache duty")}";

    public override void Save(ItemWriter writer) => writer.WriteTable(_requests, _peerRequests);

    public override void Restore(ItemReader reader) => reader.ReadTable(_requests, _peerRequests);

    private static double[]? StateOf(AnchorReport report) =>
        report.Model is { } model && model.HasLayout(Kind, columns: 1, Scalars) ? model.Scalars : null;

    private static bool IsOnDuty(AnchorReport report) => StateOf(report)?[DutyScalar] > 0;

    private static bool IsOffDuty(AnchorReport report) => StateOf(report)?[DutyScalar] <= 0;

    private static bool AddCounts(ModelTable? model, long[] counts)
    {
        if (model?.HasLayout(Kind, columns: 1, Scalars) != true)
        {
            return false;
        }

        foreach (var (row, item) in model.Items.Index())
        {
            counts[item] += (long)Math.Round(Math.Max(0, model.Columns[0][row]));
        }

        return true;
    }

    private double Popularity(int item) => (double)_requests[item] + _peerRequests[item];

    private bool IsCachedElsewhere(int item) =>
        !tuning.Duplicates
        && Anchor.Cluster.Members.Any(member => member.Report.Holdings.Contains(item) && IsOnDuty(member.Report));

    private void MergePopularity()
    {
        Array.Clear(_peerRequests);
        var merged = Anchor.LivePeers().Count(peer => AddCounts(peer.Report.Model, _peerRequests));
        FederationRounds += merged > 0 ? 1 : 0;
    }

    private void Elect()
    {
        var self = Describe(Name, Anchor.IsLowOnBattery(), Anchor.Settings.HasUplink, _announcedDuty);
        var others = Anchor.Cluster.Members.Where(member => StateOf(member.Report) is not null).Select(member =>
            Describe(member.Name, member.IsLowOnBattery(), StateOf(member.Report)![UplinkScalar] > 0, IsOnDuty(member.Report)));
        _onDuty = DutyElection.Elect([self, .. others], tuning.Weights, tuning.MaxCaches).Contains(Name);

        // Links are summed in one order everywhere, so that equals stay equal to the last bit.
        Candidate Describe(string name, bool isLow, bool hasUplink, bool onDuty) => new(
            name, EnergyOf(name), isLow, hasUplink, onDuty,
            [.. Anchor.Cluster.LinksOf(name).Order(StringComparer.Ordinal).Select(to => (to, CapacityOf(name, to)))]);
    }

    /// <summary>The anchors on duty split the items by key, so that each is copied once.</summary>
    private List<int> ShareOfHandover()
    {
        var members = Anchor.Cluster.Members;
        var onDuty = members.Where(member => IsOnDuty(member.Report)).Select(member => member.Name).ToList();
        var place = (ulong)onDuty.Count(other => string.CompareOrdinal(other, Name) < 0);
        return [.. members.Where(member => IsOffDuty(member.Report)).SelectMany(member => member.Report.Holdings.ToArray())
            .Distinct().Where(item => Anchor.Catalog.KeyOf(item) % (ulong)(onDuty.Count + 1) == place)
            .OrderByDescending(Popularity)];
    }

    /// <summary>K_route, for one byte: every item scales it alike. The holder reads and sends; a relay also writes.</summary>
    private double BatteryLoss(IReadOnlyList<string> route)
    {
        var (loss, energy) = (0.0, TransferEnergy.Paper);
        for (var hop = 0; hop < route.Count; hop++)
        {
            var joules = energy.ToSend(1, CapacityOf(route[hop], hop == 0 ? Name : route[hop - 1]))
                + (hop < route.Count - 1 ? energy.ToStore(1) : 0);
            loss += joules / EnergyOf(route[hop]);
        }

        return loss;
    }

    private Vitals? VitalsOf(string name) => name == Name ? Anchor.Vitals : Anchor.Reports.Find(name)?.Report.Vitals;

    /// <summary>An anchor that reports no battery is taken to be on a tether, or on the ground.</summary>
    private double EnergyOf(string name) => Math.Max(0.5, VitalsOf(name)?.BatteryPercent ?? 100) / 100;

    /// <summary>To the nearest ten metres, so that hovering does not change the result.</summary>
    private double CapacityOf(string one, string other) => AirLink.Paper.BytesPerSecond(
        (VitalsOf(one)?.Position, VitalsOf(other)?.Position) is ({ } here, { } there)
            ? 10 * Math.Round(here.MetresTo(there) / 10)
            : UsualMetres);
}
