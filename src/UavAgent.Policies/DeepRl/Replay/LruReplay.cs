using System.Numerics.Tensors;

namespace UavAgent.Policies.DeepRl.Replay;

/// <summary>
/// H-DDQN-LRU: draws are uniform, and the experience that has gone longest without being stored or drawn goes first.
/// </summary>
internal sealed class LruReplay(int capacity) : ReplayBuffer(capacity)
{
    private readonly long[] _lastUsed = new long[capacity];
    private long _clock;

    public override void Replayed(int slot, float error) => _lastUsed[slot] = ++_clock;

    protected override void Added(int slot) => _lastUsed[slot] = ++_clock;

    protected override int Evict() => TensorPrimitives.IndexOfMin<long>(_lastUsed);
}
