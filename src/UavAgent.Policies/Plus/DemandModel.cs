using System.Runtime.Intrinsics;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Plus;

/// <summary>
/// The chance that the next request is for an item, as a weighted mixture of ten guesses: this anchor's own counts under eight
/// half-lives, the peers' demand, and "any item alike". The weights are learnt by online expectation-maximisation:
/// 1. Each request is credited to the guesses, in proportion to how likely each had made it.
/// 2. After a batch of requests, each weight moves towards its guess's share of the credit.
/// 3. No weight falls below a floor, so a guess that was useless can return when demand changes.
/// So bursts favour short memories and steady demand long ones, and peers count while they predict what local counts cannot.
/// </summary>
internal sealed class DemandModel
{
    /// <summary>In cachefuls of requests. Each further lane is <see cref="HalfLifeRatio"/> times as long.</summary>
    private const double ShortestHalfLife = 0.25;
    private const double HalfLifeRatio = 4;
    private const double LongestHalfLife = 1 << 22;
    private const int LeastSlots = 64;

    /// <summary>The requests over which the weights are averaged.</summary>
    private const float WeightMemory = 200f;
    private const float LeastWeight = 1e-4f;

    /// <summary>The share of the estimate that may be out of date before it is published anew.</summary>
    private const float Tolerance = 0.1f;

    /// <summary>
    /// Demand is taken to be steady until it shows otherwise: each half-life starts at this times the weight of the one before.
    /// </summary>
    private const float InitialRatio = 4f;

    /// <summary>
    /// A short memory earns about this weight by chance. Counting it would churn the cache and keep outdating the scores.
    /// </summary>
    private static readonly Vector256<float> Luck = 0.01f * Vector256.Create(1f, 1, 1, 1, 0, 0, 0, 0);

    private readonly FadingCounts _counts;
    private readonly int _batch;
    private readonly Vector256<float> _allowed;
    private Mixture _weights;
    private Mixture _credit;
    private Mixture _published;
    private float[]? _prior;

    /// <param name="slots">About how many items the cache holds. Half-lives are multiples of it.</param>
    /// <param name="forgets">If not, only the longest half-life is used.</param>
    public DemandModel(int items, double slots, bool forgets)
    {
        var shortest = ShortestHalfLife * Math.Clamp(slots, LeastSlots, LongestHalfLife);
        var lanes = Enumerable.Range(0, FadingCounts.Lanes).ToArray();
        _counts = new FadingCounts(
            items, [.. lanes.Select(lane => Math.Min(shortest * Math.Pow(HalfLifeRatio, lane), LongestHalfLife))]);
        _batch = (int)shortest;
        _allowed = Vector256.Create([.. lanes.Select(lane => forgets || lane == FadingCounts.Lanes - 1 ? 1f : 0)]);

        var own = _allowed * Vector256.Create([.. lanes.Select(lane => MathF.Pow(InitialRatio, lane))]);
        _weights = new Mixture(own / (3 * Vector256.Sum(own)), 1 / 3f, 1 / 3f);
        Publish();
    }

    /// <summary>Of what tells one item from another, the part that is this anchor's own experience.</summary>
    public double SelfReliance =>
        _prior is null ? 1 : Vector256.Sum(_weights.Own) / (Vector256.Sum(_weights.Own) + _weights.Peers);

    /// <summary>Changes only with a request for the item, and with <see cref="Publish"/>.</summary>
    public double ShareOf(int item) =>
        Vector256.Dot(_published.Own, _counts[item]) + (_prior is null ? 0 : _published.Peers * _prior[item]);

    /// <returns>Whether every share has changed.</returns>
    public bool Observe(int item)
    {
        var own = _weights.Own * _counts[item] / Vector256.Max(_counts.Totals, Vector256<float>.One);
        var (peers, any) = (_prior is null ? 0 : _weights.Peers * _prior[item], _weights.Any / _counts.Items);
        var scale = 1 / (Vector256.Sum(own) + peers + any);
        _credit = new Mixture(_credit.Own + (own * scale), _credit.Peers + (peers * scale), _credit.Any + (any * scale));
        _counts.Count(item);
        if (_counts.Fresh < _batch)
        {
            return false;
        }

        Reweigh(_counts.Fresh);
        var outdated = _counts.Fade()
            || Vector256.Sum(Vector256.Abs((_published.Own * _counts.Totals) - Effective().Own)) > Tolerance;
        if (outdated)
        {
            Publish();
        }

        return outdated;
    }

    /// <param name="prior">The peers' shares, or null when no peer is heard from.</param>
    public void SetPrior(float[]? prior) => _prior = prior;

    public void Publish()
    {
        var weights = Effective();
        _published = weights with { Own = weights.Own / Vector256.Max(_counts.Totals, Vector256<float>.One) };
    }

    /// <summary>This anchor's own experience alone, less what will have faded before a peer reads it.</summary>
    /// <param name="delay">In requests.</param>
    public OwnDemand Lasting(double delay)
    {
        var weights = _weights.Own * _counts.HalfLives / (_counts.HalfLives + Vector256.Create((float)delay));
        weights /= Vector256.Sum(weights);
        var factors = weights / Vector256.Max(_counts.Totals, Vector256<float>.One);
        var evidence = 1 / Vector256.Sum(weights / Vector256.Max(_counts.Evidence, Vector256<float>.One));
        return new OwnDemand(_counts, factors, evidence);
    }

    public void Assume(IEnumerable<(int Item, double Share)> shares, double requests)
    {
        _counts.Assume(shares, requests);
        _credit = default;
        Publish();
    }

    public void Save(ItemWriter writer)
    {
        _counts.Save(writer);
        for (var lane = 0; lane < FadingCounts.Lanes; lane++)
        {
            writer.Write((double)_weights.Own[lane]);
        }

        writer.Write((double)_weights.Peers);
        writer.Write((double)_weights.Any);
    }

    public void Restore(ItemReader reader)
    {
        _counts.Restore(reader);
        float[] weights = [.. Enumerable.Range(0, FadingCounts.Lanes + 2).Select(_ => (float)reader.ReadNumber(0, 2))];
        _weights = Floored(new Mixture(Vector256.Create(weights), weights[^2], weights[^1]));
        Publish();
    }

    /// <summary>The weights that tell one item from another, summing to 1, less what short memories earn by luck.</summary>
    private Mixture Effective()
    {
        var own = Vector256.Max(_weights.Own - Luck, Vector256<float>.Zero);
        var peers = _prior is null ? 0 : _weights.Peers;
        var total = Vector256.Sum(own) + peers;
        return new Mixture(own / total, peers / total, Any: 0);
    }

    private void Reweigh(int requests)
    {
        // With no peers their weight stands still, and the others share the rest.
        var pace = Math.Min(1, requests / WeightMemory);
        var gain = pace * (_prior is null ? Math.Max(LeastWeight, 1 - _weights.Peers) : 1) / requests;
        _weights = Floored(new Mixture(
            ((1 - pace) * _weights.Own) + (gain * _credit.Own),
            _prior is null ? _weights.Peers : ((1 - pace) * _weights.Peers) + (gain * _credit.Peers),
            ((1 - pace) * _weights.Any) + (gain * _credit.Any)));
        _credit = default;
    }

    private Mixture Floored(Mixture weights) => new(
        _allowed * Vector256.Max(weights.Own, Vector256.Create(LeastWeight)),
        Math.Max(weights.Peers, LeastWeight),
        Math.Max(weights.Any, LeastWeight));

    /// <summary>One number for each guess.</summary>
    private readonly record struct Mixture(Vector256<float> Own, float Peers, float Any);
}

/// <summary>
/// An anchor's own experience of demand, with nothing in it that came from a peer. Good until the next request.
/// </summary>
/// <param name="evidence">How many requests it rests on.</param>
internal readonly struct OwnDemand(FadingCounts counts, Vector256<float> factors, double evidence)
{
    public double Evidence => evidence;

    public double ShareOf(int item) => Vector256.Dot(factors, counts[item]);
}
