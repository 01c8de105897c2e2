namespace UavAgent.Policies.DeepRl.Replay;

internal enum ReplayKind
{
    Qier,
    Per,
    Lru,
    Fifo,
}

/// <summary>
/// Decides which experience is overwritten and which are replayed. It deals in slots; the agent stores what they hold.
/// As it stands it is H-DDQN-FIFO: the oldest goes first, and every slot is as likely as any other to be drawn.
/// </summary>
internal class ReplayBuffer(int capacity)
{
    private int _oldest;

    public int Count { get; private set; }

    /// <summary>TE: the training episode, from 1.</summary>
    public long Episode { get; set; } = 1;

    public static ReplayBuffer Create(DeepRlTuning tuning) => tuning.Replay switch
    {
        ReplayKind.Qier => new QuantumReplay(tuning.BufferSize, tuning.Rotation),
        ReplayKind.Per => new PrioritisedReplay(tuning.BufferSize),
        ReplayKind.Lru => new LruReplay(tuning.BufferSize),
        _ => new ReplayBuffer(tuning.BufferSize),
    };

    /// <returns>The slot for a new experience.</returns>
    public int Add()
    {
        var slot = Count < capacity ? Count++ : Evict();
        Added(slot);
        return slot;
    }

    /// <summary>Draws with replacement.</summary>
    /// <param name="weights">Receives how much each draw counts in the loss.</param>
    public virtual void Sample(Random random, Span<int> slots, Span<float> weights)
    {
        weights.Fill(1);
        foreach (ref var slot in slots)
        {
            slot = random.Next(Count);
        }
    }

    /// <summary>The slot was trained on, and this was the size of its TD-error.</summary>
    public virtual void Replayed(int slot, float error)
    {
    }

    protected virtual void Added(int slot)
    {
    }

    protected virtual int Evict()
    {
        var slot = _oldest;
        _oldest = (_oldest + 1) % capacity;
        return slot;
    }
}
