using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Simulation.Yardsticks;

/// <summary>
/// The m-ε-greedy bandit. Each period it fetches a random set with probability ε, and otherwise the items with the most
/// requests per period in which it held them. It learns nothing of the others. With ε = 1 it is the paper's random placement.
/// </summary>
internal sealed class EpsilonGreedyPolicy(IAnchorView anchor, double epsilon, TimeSpan period) : CachePolicy(anchor)
{
    private readonly long[] _hits = new long[anchor.Catalog.Count];
    private readonly long[] _periodsHeld = new long[anchor.Catalog.Count];
    private readonly Dice _dice = new(anchor.Settings);
    private Placement? _chosen;

    public override TimeSpan? EpochLength => period;

    public override bool DropsUnwanted => true;

    public override IReadOnlyList<int> Prefetch => Chosen.Items;

    private Placement Chosen => _chosen ??= Choose();

    public override void OnRequest(int item, TimeSpan tad) => _hits[item] += Chosen.Contains(item) ? 1 : 0;

    public override double Score(int item) => Chosen.Contains(item) ? 1 : NotKept;

    public override void OnEpoch(Epoch epoch)
    {
        foreach (var item in Chosen.Items)
        {
            _periodsHeld[item]++;
        }

        _chosen = Choose();
    }

    public override string Explain(int item) => $"{_hits[item]} requests in {_periodsHeld[item]} periods";

    public override void Save(ItemWriter writer) => writer.WriteTable(_hits, _periodsHeld);

    public override void Restore(ItemReader reader) => reader.ReadTable(_hits, _periodsHeld);

    /// <summary>Items that have had no hit tie, and are taken at random.</summary>
    private Placement Choose()
    {
        var best = _dice.Fraction() < epsilon ? [] : Enumerable.Range(0, _hits.Length).Where(item => _hits[item] > 0)
            .OrderByDescending(item => (double)_hits[item] / Math.Max(1, _periodsHeld[item])).AsEnumerable();
        return new Placement(Anchor).Fill(best.Concat(_dice.Shuffled(_hits.Length)));
    }
}
