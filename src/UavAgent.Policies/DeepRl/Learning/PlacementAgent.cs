using System.Numerics.Tensors;
using UavAgent.Policies.DeepRl.Networks;
using UavAgent.Policies.DeepRl.Replay;

namespace UavAgent.Policies.DeepRl.Learning;

/// <summary>How one reward is shared among the many outputs that an action picked. The paper does not say.</summary>
internal enum Credit
{
    /// <summary>An item's part of the reward goes to the first member that holds it, and a second copy earns nothing.</summary>
    Marginal,

    /// <summary>Every output gets the same.</summary>
    Equal,
}

/// <summary>
/// Algorithm 2: the dueling double DQN of one cluster. The network has an output for each member and item, and an action picks
/// each member's top F′ (Eq. 27). Q(s, a) is the mean of the picked outputs, and its target is
/// y = r + γ Q_target(s′, the action that the online network would take in s′).
/// Each picked output is trained towards y plus its <see cref="Credit"/>, which is centred so that the mean target is still y.
/// Nothing is allocated after construction.
/// </summary>
internal sealed class PlacementAgent
{
    public const int Hidden = 64;

    /// <summary>N_max of Table III.</summary>
    public const int StepsPerEpisode = 10;

    private readonly DeepRlTuning _tuning;
    private readonly Random _random;
    private readonly DuelingNetwork _online;
    private readonly DuelingNetwork _target;
    private readonly Adam _adam;
    private readonly ReplayBuffer _buffer;
    private readonly Experiences _experiences;
    private readonly int _cells;
    private readonly float _largestValue;

    /// <summary>Γ(t + 1), Γ(t) and Γ(t − 1) of the episode under way.</summary>
    private readonly byte[] _recent;
    private readonly byte[] _bestNext;
    private readonly float[] _states;
    private readonly float[] _slopes;
    private readonly float[] _targets;
    private readonly float[] _weights;
    private readonly int[] _slots;
    private long _steps;

    public PlacementAgent(PlacementRules rules, DeepRlTuning tuning, int seed)
    {
        (Rules, _tuning, _random, _cells) = (rules, tuning, new Random(seed), rules.Cells);
        _online = new DuelingNetwork(2 * _cells, Hidden, _cells, tuning.Batch, _random);
        _target = new DuelingNetwork(2 * _cells, Hidden, _cells, tuning.Batch, _random);
        _online.Weights.CopyTo(_target.Weights);
        _adam = new Adam(_online.Weights.Length, tuning.LearningRate);
        _buffer = ReplayBuffer.Create(tuning);
        _experiences = new Experiences(tuning.BufferSize, _cells, rules.Items);
        (_recent, _bestNext) = (new byte[3 * _cells], new byte[_cells]);
        (_states, _slopes) = (new float[tuning.Batch * 2 * _cells], new float[tuning.Batch * _cells]);
        (_targets, _weights, _slots) = (new float[tuning.Batch], new float[tuning.Batch], new int[tuning.Batch]);

        // A reward is at least −(members + 1), and a credit at most cells times that. No true value is larger.
        _largestValue = (rules.Members + 1f) * (_cells + StepsPerEpisode);
    }

    public PlacementRules Rules { get; }

    public ReadOnlySpan<float> Weights => _online.Weights;

    public long Episodes { get; private set; }

    /// <summary>A Q-value was not a number, or was larger than any return. The agent learns and places no more.</summary>
    public bool HasDiverged { get; private set; }

    public double Epsilon => Math.Max(_tuning.LeastEpsilon, Math.Pow(_tuning.EpsilonDecay, Episodes));

    /// <summary>Takes up saved weights. The replay buffer and Adam's moments start empty.</summary>
    public void Resume(ReadOnlySpan<float> weights, long episodes)
    {
        weights.CopyTo(_online.Weights);
        weights.CopyTo(_target.Weights);
        Episodes = episodes;
    }

    /// <summary>The greedy action.</summary>
    /// <param name="state">Γ(t), then Γ(t − 1).</param>
    /// <returns>False if the network has diverged, and <paramref name="next"/> was left as it was.</returns>
    public bool TryPlace(ReadOnlySpan<byte> state, Span<byte> next)
    {
        var input = _states.AsSpan(0, 2 * _cells);
        TensorPrimitives.ConvertTruncating(state, input);
        var values = _online.Forward(input);
        if (IsSound(values))
        {
            Rules.ChooseBest(values, state[.._cells], next);
        }

        return !HasDiverged;
    }

    /// <summary>Plays one episode against recorded demand, and learns from it. No real cache is touched.</summary>
    /// <param name="periods">The episode starts at a random one. If they run out, the last is repeated.</param>
    /// <param name="start">The first state. If it is empty, the caches are filled at random.</param>
    /// <returns>The mean reward of its steps.</returns>
    public float Train(ReadOnlySpan<PeriodDemand> periods, ReadOnlySpan<byte> start = default)
    {
        var action = _recent.AsSpan(0, _cells);
        var state = _recent.AsSpan(_cells);
        start.CopyTo(state);
        if (start.IsEmpty)
        {
            Rules.FillAtRandom(_random, state[.._cells]);
            state[.._cells].CopyTo(state[_cells..]);
        }

        var (first, total, epsilon) = (_random.Next(Math.Max(1, periods.Length - StepsPerEpisode + 1)), 0f, Epsilon);
        _buffer.Episode = ++Episodes;
        for (var step = 0; step < StepsPerEpisode; step++)
        {
            if (_random.NextDouble() < epsilon || !TryPlace(state, action))
            {
                Rules.ChooseAtRandom(_random, state[.._cells], action);
            }

            var (slot, demand) = (_buffer.Add(), periods[Math.Min(first + step, periods.Length - 1)]);
            _recent.CopyTo(_experiences.Placements(slot));
            total += _experiences.Rewards[slot] = demand.Reward(state[.._cells], action, _experiences.Stakes(slot));
            _experiences.EndsEpisode[slot] = step == StepsPerEpisode - 1;
            _experiences.NextState(slot).CopyTo(state);
            if (++_steps % _tuning.StepsPerUpdate == 0 && _buffer.Count >= _tuning.Batch && !HasDiverged)
            {
                Update();
            }
        }

        return total / StepsPerEpisode;
    }

    /// <summary>
    /// The double DQN's estimate of a state: the online network picks the action, and the target network values it.
    /// </summary>
    public static float NextValue(
        PlacementRules rules, ReadOnlySpan<float> online, ReadOnlySpan<float> target, ReadOnlySpan<byte> held, Span<byte> best)
    {
        rules.ChooseBest(online, held, best);
        var (sum, picked) = (0f, 0);
        for (var cell = 0; cell < best.Length; cell++)
        {
            sum += best[cell] * target[cell];
            picked += best[cell];
        }

        return sum / Math.Max(1, picked);
    }

    /// <summary>Fills in Q − target for each picked output, and zero for the rest.</summary>
    /// <param name="stakes">Empty for <see cref="Credit.Equal"/>.</param>
    /// <returns>How many outputs were picked.</returns>
    public static int Errors(
        PlacementRules rules, ReadOnlySpan<float> q, ReadOnlySpan<byte> action, ReadOnlySpan<float> stakes, float y,
        Span<float> errors)
    {
        var (picked, earned) = (action.Count((byte)1), 0f);
        q.CopyTo(errors);
        for (var item = 0; item < stakes.Length; item++)
        {
            if (rules.FirstHolder(action, item) is >= 0 and var member)
            {
                errors[(member * rules.Items) + item] -= picked * stakes[item];
                earned += stakes[item];
            }
        }

        for (var cell = 0; cell < errors.Length; cell++)
        {
            errors[cell] = action[cell] * (errors[cell] + earned - y);
        }

        return picked;
    }

    /// <summary>
    /// Lines 13 to 24: one mini-batch, one step of Adam on the mean squared error, and a soft update of the target.
    /// </summary>
    private void Update()
    {
        _buffer.Sample(_random, _slots, _weights);
        LoadStates(next: true);
        var online = _online.Forward(_states);
        var target = _target.Forward(_states);
        if (!IsSound(online))
        {
            return;
        }

        for (var draw = 0; draw < _slots.Length; draw++)
        {
            var (slot, row) = (_slots[draw], Row(draw));
            _targets[draw] = _experiences.Rewards[slot] + (_experiences.EndsEpisode[slot]
                ? 0
                : _tuning.Discount * NextValue(Rules, online[row], target[row], _experiences.Action(slot), _bestNext));
        }

        LoadStates(next: false);
        var q = _online.Forward(_states);
        for (var draw = 0; draw < _slots.Length; draw++)
        {
            var (slot, row) = (_slots[draw], Row(draw));
            var errors = _slopes.AsSpan(row);
            var stakes = _tuning.Credit == Credit.Marginal ? _experiences.Stakes(slot) : [];
            var picked = Math.Max(1, Errors(Rules, q[row], _experiences.Action(slot), stakes, _targets[draw], errors));
            _buffer.Replayed(slot, MathF.Sqrt(TensorPrimitives.SumOfSquares<float>(errors) / picked));
            TensorPrimitives.Multiply(errors, 2 * _weights[draw] / (picked * _slots.Length), errors);
        }

        _online.Backward(_states, _slopes, _adam.Gradients);
        _adam.Step(_online.Weights);
        _target.Approach(_online, _tuning.SoftUpdate);
    }

    private Range Row(int draw) => (draw * _cells)..((draw + 1) * _cells);

    private void LoadStates(bool next)
    {
        for (var draw = 0; draw < _slots.Length; draw++)
        {
            var state = next ? _experiences.NextState(_slots[draw]) : _experiences.State(_slots[draw]);
            TensorPrimitives.ConvertTruncating<byte, float>(state, _states.AsSpan(draw * 2 * _cells, 2 * _cells));
        }
    }

    private bool IsSound(ReadOnlySpan<float> values)
    {
        HasDiverged |= !(Math.Abs(TensorPrimitives.MaxMagnitude(values)) <= _largestValue);
        return !HasDiverged;
    }
}
