namespace UavAgent.Policies.DeepRl.Learning;

/// <summary>
/// What the slots of a replay buffer hold. A state is two placements (Eq. 25) and an action is the next, so three make (s, a,
/// s′).
/// </summary>
internal sealed class Experiences(int capacity, int cells, int items)
{
    private readonly byte[] _placements = new byte[capacity * 3 * cells];
    private readonly float[] _stakes = new float[capacity * items];

    public float[] Rewards { get; } = new float[capacity];

    public bool[] EndsEpisode { get; } = new bool[capacity];

    /// <summary>Γ(t + 1), Γ(t), Γ(t − 1).</summary>
    public Span<byte> Placements(int slot) => _placements.AsSpan(slot * 3 * cells, 3 * cells);

    public Span<byte> State(int slot) => Placements(slot)[cells..];

    public Span<byte> Action(int slot) => Placements(slot)[..cells];

    public Span<byte> NextState(int slot) => Placements(slot)[..^cells];

    /// <summary>See <see cref="PeriodDemand.Reward"/>.</summary>
    public Span<float> Stakes(int slot) => _stakes.AsSpan(slot * items, items);
}
