using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Replay;

/// <summary>How to read the rotations of Eq. 34 and 38.</summary>
internal enum Rotation
{
    /// <summary>
    /// As printed. Table III then turns a qubit by up to 4 radians, so its odds rise and fall with its priority.
    /// </summary>
    Literal,

    /// <summary>As the text describes them: they stop at |1⟩ and short of |0⟩, and depreciation turns towards |0⟩.</summary>
    Bounded,
}

/// <summary>
/// H-DDQN-QiER: quantum-inspired replay (Eq. 33 to 40). Each experience is a qubit cos θ |0⟩ + sin θ |1⟩. The operators are all
/// plane rotations, so applying them adds angles to the uniform state's π/4:
/// 1. Preparation turns it by m σ, where m = ⌊μ P / P_max − ι / σ⌋ and σ = ζ₁ / (1 + e^(ζ₂ / TE)) (Eq. 33 to 36).
/// 2. Depreciation turns it by ω = τ₁ / (RT_max (1 + e^(τ₂ / TE))) for each time it has been replayed (Eq. 37 to 39).
/// 3. Observation draws it in proportion to sin² θ (Eq. 40). That resets it, and steps 1 and 2 are applied anew.
/// </summary>
internal sealed class QuantumReplay(int capacity, Rotation rotation) : WeightedReplay(capacity)
{
    private const double Zeta1 = 0.8;
    private const double Zeta2 = 2;
    private const double Tau1 = 0.5;
    private const double Tau2 = 1;
    private const double Mu = 12;
    private const double Iota = Math.PI / 4;

    /// <summary>At |0⟩ itself an experience could never be drawn again, whatever its error had become.</summary>
    private const double LeastAngle = 0.1;

    private readonly int[] _replays = new int[capacity];
    private int _mostReplays;

    public override void Sample(Random random, Span<int> slots, Span<float> weights)
    {
        // The most replayed experience may have been overwritten since.
        _mostReplays = TensorPrimitives.Max<int>(_replays);
        base.Sample(random, slots, weights);
    }

    public override void Replayed(int slot, float error)
    {
        _mostReplays = Math.Max(_mostReplays, ++_replays[slot]);
        Rotate(slot, PriorityOf(error));
    }

    protected override void Added(int slot)
    {
        _replays[slot] = 0;
        Rotate(slot, LargestPriority);
    }

    private void Rotate(int slot, float priority)
    {
        var sigma = Zeta1 / (1 + Math.Exp(Zeta2 / Episode));
        var omega = Tau1 / (Math.Max(1, _mostReplays) * (1 + Math.Exp(Tau2 / Episode)));
        var prepared = Iota + (sigma * Math.Floor((Mu * priority / LargestPriority) - (Iota / sigma)));
        var angle = rotation == Rotation.Literal
            ? prepared + (_replays[slot] * omega)
            : Math.Max(LeastAngle, Math.Min(prepared, Math.PI / 2) - (_replays[slot] * omega));
        Odds[slot] = (float)Math.Pow(Math.Sin(angle), 2);
    }
}
