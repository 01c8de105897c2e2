using UavAgent.Core;
using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Frpl;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Yardsticks;

/// <summary>Every anchor's requests for every item, over the whole run.</summary>
internal sealed class Hindsight
{
    private readonly Dictionary<(int Place, int Item), int> _requests = [];
    private readonly TimeSpan _last;

    public Hindsight(IWorkload workload)
    {
        var changes = new Queue<DemandChange>(workload.Changes);
        while (workload.NextAt != Node.Never)
        {
            _last = workload.NextAt;
            while (changes.TryPeek(out var change) && change.At <= _last)
            {
                changes.Dequeue().Apply();
            }

            var request = workload.TakeNext();
            _requests[(request.Anchor, request.Item)] = _requests.GetValueOrDefault((request.Anchor, request.Item)) + 1;
        }
    }

    public double PerPeriod(int place, int item, TimeSpan period) =>
        _requests.GetValueOrDefault((place, item)) / Math.Max(1, _last / period);
}

/// <summary>
/// FRPL's placement with full information: Algorithm 2 on the true demand of the whole run, in place of a forecast. It is fixed
/// while its cluster is, so a policy that follows changing demand can beat it.
/// </summary>
internal sealed class OptimumPolicy(IAnchorView anchor, Hindsight demand, TimeSpan period, NetworkCosts costs)
    : CachePolicy(anchor)
{
    /// <summary>Long enough for a cluster to form, so that nothing is fetched for a plan that is about to change.</summary>
    private static readonly TimeSpan TimeToForm = TimeSpan.FromSeconds(2);

    private string[] _cluster = [];
    private HashSet<int> _plan = [];

    public override TimeSpan? EpochLength => _cluster.Length == 0 ? TimeToForm : period;

    public override bool DropsUnwanted => true;

    public override IReadOnlyList<int> Prefetch => [.. _plan];

    public override void OnRequest(int item, TimeSpan tad)
    {
    }

    public override double Score(int item) => _plan.Contains(item) || _cluster.Length == 0 ? 1 : NotKept;

    public override void OnEpoch(Epoch epoch)
    {
        var (catalog, capacity, name) = (Anchor.Catalog, Anchor.Settings.Capacity, Anchor.Settings.Name);
        string[] cluster =
            [.. Anchor.Settings.Anchors.Where(one => one == name || Anchor.Cluster.Members.Any(member => member.Name == one))];
        if (cluster.SequenceEqual(_cluster))
        {
            return;
        }

        long[] sizes = [.. catalog.Items.Select(capacity.CostOf)];
        var problem = new PlacementProblem(
            [.. cluster.Select(DemandOf)], sizes, [.. cluster.Select(_ => capacity.Amount)], costs, Math.Max(1, sizes.Average()));
        _cluster = cluster;
        _plan = [.. GreedyPlacement.Solve(problem).Where(copy => cluster[copy.Anchor] == name).Select(copy => copy.File)];
    }

    public override string Explain(int item) => "placed with hindsight";

    public override void Save(ItemWriter writer)
    {
    }

    public override void Restore(ItemReader reader)
    {
    }

    private double[] DemandOf(string anchor)
    {
        var place = Anchor.Settings.Anchors.Index().First(one => one.Item == anchor).Index;
        return [.. Enumerable.Range(0, Anchor.Catalog.Count).Select(item => demand.PerPeriod(place, item, period))];
    }
}
