namespace UavAgent.Policies.DeepRl.Replay;

/// <summary>
/// Draws each slot in proportion to its odds. They are fixed for a mini-batch, so one running sum serves all its draws.
/// </summary>
internal abstract class WeightedReplay(int capacity) : ReplayBuffer(capacity)
{
    /// <summary>The ε of P = |δ| + ε, which keeps an experience with no error in play.</summary>
    protected const float LeastPriority = 1e-3f;

    private readonly double[] _sums = new double[capacity];

    protected float[] Odds { get; } = new float[capacity];

    /// <summary>Starts at 1 and only rises. A new experience is given this priority.</summary>
    protected float LargestPriority { get; private set; } = 1;

    /// <summary>The chance that one draw picks the slot (Eq. 40).</summary>
    public double ChanceOf(int slot) => Odds[slot] / Odds.Take(Count).Sum(odds => (double)odds);

    public override void Sample(Random random, Span<int> slots, Span<float> weights)
    {
        var total = 0.0;
        for (var slot = 0; slot < Count; slot++)
        {
            _sums[slot] = total += Odds[slot];
        }

        weights.Fill(1);
        foreach (ref var slot in slots)
        {
            var found = _sums.AsSpan(0, Count).BinarySearch(random.NextDouble() * total);
            slot = Math.Min(Count - 1, found < 0 ? ~found : found + 1);
        }
    }

    protected float PriorityOf(float error)
    {
        LargestPriority = Math.Max(LargestPriority, error + LeastPriority);
        return error + LeastPriority;
    }
}
