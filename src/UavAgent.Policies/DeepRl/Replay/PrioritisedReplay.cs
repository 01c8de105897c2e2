using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Replay;

/// <summary>
/// H-DDQN-PER: proportional prioritised replay. The odds are P^α. A draw counts in the loss as its odds to the power −β, scaled
/// so that the largest of a mini-batch is 1. The paper gives neither exponent; α = 0.6, and β rises from 0.4 towards 1.
/// </summary>
internal sealed class PrioritisedReplay(int capacity) : WeightedReplay(capacity)
{
    private const float Alpha = 0.6f;
    private const float FirstBeta = 0.4f;
    private const float EpisodesToFullBeta = 5000;

    public override void Sample(Random random, Span<int> slots, Span<float> weights)
    {
        base.Sample(random, slots, weights);
        var beta = float.Lerp(FirstBeta, 1, Math.Min(1, (Episode - 1) / EpisodesToFullBeta));
        for (var draw = 0; draw < slots.Length; draw++)
        {
            weights[draw] = MathF.Pow(Odds[slots[draw]], -beta);
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.Max<float>(weights), weights);
    }

    public override void Replayed(int slot, float error) => Odds[slot] = MathF.Pow(PriorityOf(error), Alpha);

    protected override void Added(int slot) => Odds[slot] = MathF.Pow(LargestPriority, Alpha);
}
