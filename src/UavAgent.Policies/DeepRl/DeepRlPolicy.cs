using UavAgent.Core.Caching;
using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.DeepRl;

/// <summary>
/// H-DDQN placement (Mishra et al.) on a flying anchor. It suits a cluster whose members together can hold most of what is asked
/// for. A period is four epochs, so that each stage has one in which to run in the background and be published:
/// 1. Every member closes its counts, and its LSTM forecasts the next period.
/// 2. Every member shares its counts and forecast.
/// 3. The elected anchor, which is the first by name that runs this policy, trains the agent and places the cluster's items.
/// 4. It shares the plan. Each member fetches at most L items, and keeps what it was given before anything else.
/// A stage that is late is picked up at a later epoch. Space that no plan fills goes to what the anchor's own community asks
/// for most, and so does the whole cache when plans stop coming.
/// </summary>
internal sealed class DeepRlPolicy(IAnchorView anchor, DeepRlTuning tuning) : CachePolicy(anchor)
{
    public const int EpochsPerPeriod = 4;

    private const int PlanningEpoch = 2;
    private const int PlanLifetimeEpochs = 6 * EpochsPerPeriod;

    /// <summary>Above any popularity.</summary>
    private const double Placed = 1e9;

    private readonly LocalDemand _demand = new(anchor, tuning);
    private readonly ClusterPlanner _planner = new(anchor, tuning);
    private HashSet<int> _placed = [];
    private int[] _fetches = [];
    private ClusterPlan? _ownPlan;
    private (string Anchor, long Number) _followed;
    private int _planAge;
    private int _epochOfPeriod;

    /// <summary>What chose the placement in force. Null without one.</summary>
    public PlanSource? Source { get; private set; }

    /// <summary>How many episodes this anchor's own agent has learnt from.</summary>
    public long Episodes => _planner.Episodes;

    public override TimeSpan? EpochLength => tuning.Period / EpochsPerPeriod;

    public override bool FillsFromPeers => true;

    public override IReadOnlyList<int> Prefetch => _fetches;

    private string Name => Anchor.Settings.Name;

    private IEnumerable<Member> Peers => Anchor.Cluster.Members.Where(member => DeepRlModel.IsOne(member.Report.Model));

    private string Elected => Peers.Select(peer => peer.Name).Append(Name).Min(StringComparer.Ordinal)!;

    public override void OnRequest(int item, TimeSpan tad) => _demand.Count(item);

    public override double Score(int item) => _demand.PopularityOf(item) + (_placed.Contains(item) ? Placed : 0);

    public override void OnEpoch(Epoch epoch)
    {
        if (++_planAge > PlanLifetimeEpochs)
        {
            (_placed, _fetches, _ownPlan, Source) = ([], [], null, null);
        }

        _demand.Collect();
        var (plan, isElected) = (_planner.Collect(epoch.Number), Elected == Name);
        _ownPlan = isElected ? plan ?? _ownPlan : null;
        if (isElected && plan is not null)
        {
            Follow(Name, plan);
        }

        _epochOfPeriod = (_epochOfPeriod + 1) % EpochsPerPeriod;
        if (_epochOfPeriod == 0)
        {
            _demand.ClosePeriod();
        }
        else if (_epochOfPeriod == PlanningEpoch && isElected)
        {
            StartPlanning();
        }
    }

    public override void OnNeighbourReport(AnchorReport report)
    {
        if (DeepRlModel.IsOne(report.Model) && _followed != (report.Anchor, DeepRlModel.PlanNumberOf(report.Model!))
            && report.Anchor == Elected && DeepRlModel.From(report.Model!).Plan is { } plan)
        {
            Follow(report.Anchor, plan);
            Anchor.Replan();
        }
    }

    public override void Inherit(ModelTable model) =>
        _demand.Inherit(DeepRlModel.IsOne(model) ? DeepRlModel.From(model).Demand : []);

    public override ModelTable ShareModel() => OwnModel().ToTable();

    public override string Explain(int item) => !_placed.Contains(item) ? "popular here" : Source switch
    {
        PlanSource.Agent => "placed by the cluster's agent",
        PlanSource.WarmingUp => "popular in the cluster, whose agent is still learning",
        PlanSource.Diverged => "popular in the cluster, whose network diverged",
        _ => "popular in the cluster, whose agent chose badly",
    };

    public override void Save(ItemWriter writer)
    {
        _planner.Save(writer);
        _demand.Save(writer);
        writer.WriteItems(_placed);
        writer.Write((byte)(Source ?? default));
        writer.WriteCount(_epochOfPeriod);
    }

    public override void Restore(ItemReader reader)
    {
        _planner.Restore(reader);
        _demand.Restore(reader);
        _placed = [.. reader.ReadItems()];
        Source = (PlanSource)reader.ReadByte() is var source && _placed.Count > 0 ? source : null;
        _epochOfPeriod = (int)reader.ReadCount(EpochsPerPeriod - 1);
    }

    private DeepRlModel OwnModel() =>
        new(Anchor.Settings.Capacity with { Amount = new Placement(Anchor).Room }, _demand.Latest, _ownPlan);

    private void StartPlanning()
    {
        List<MemberState> members = [.. Peers
            .OrderBy(peer => peer.Name, StringComparer.Ordinal)
            .Select(peer => new MemberState(peer.Name, DeepRlModel.From(peer.Report.Model!), peer.Report.Holdings))
            .Where(peer => peer.Model.Room.CountsItems == Anchor.Settings.Capacity.CountsItems)
            .Prepend(new MemberState(Name, OwnModel(), Anchor.Holdings))
            .Take(DeepRlModel.MaxMembers)];

        // A period without requests teaches nothing, and is no reason to spend the uplink.
        if (members.Any(member => member.Model.Demand.Any(row => row.Requests > 0)))
        {
            _planner.Start(members);
        }
    }

    private void Follow(string elected, ClusterPlan plan)
    {
        var items = plan.ItemsByMember.GetValueOrDefault(DeepRlModel.TagOf(Name));
        (_followed, _planAge, _placed, Source) =
            ((elected, plan.Number), 0, [.. items ?? []], items is null ? null : plan.Source);
        _fetches =
            [.. _placed.Where(item => !Anchor.Holdings.Contains(item)).OrderByDescending(Score).Take(tuning.TransferLimit)];
        FederationRounds += items is not null && plan.ItemsByMember.Count > 1 ? 1 : 0;
    }
}
