using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Policies.DeepRl.Replay;
using static UavAgent.Policies.Tests.DeepRl.Learning.PlacementRulesTests;

namespace UavAgent.Policies.Tests.DeepRl.Learning;

public sealed class PlacementAgentTests
{
    private readonly PlacementRules _rules = PlacementRules.Uniform(members: 2, items: 24, capacity: 4, transferLimit: 2);
    private readonly PeriodDemand _demand;

    /// <summary>
    /// Every third item has ten times the demand. Only by holding different items can the members cover all eight.
    /// </summary>
    public PlacementAgentTests()
    {
        float[] requests = [.. Enumerable.Range(0, _rules.Cells).Select(cell => cell % 3 == 0 ? 10f : 1)];
        _demand = new PeriodDemand(_rules, requests, requests);
    }

    public static TheoryData<string> Buffers => [.. Enum.GetNames<ReplayKind>()];

    [Fact]
    public void NextValue_NetworksDisagree_IsTheTargetsValueOfTheOnlineChoice() => Assert.Equal(
        15, PlacementAgent.NextValue(
            PlacementRules.Uniform(1, 4, 2, 2), [9, 0, 8, 1], [10, 70, 20, 90], Bits("0101"), new byte[4]));

    [Fact]
    public void Errors_TwoMembersHoldOneItem_CreditTheFirstAndKeepTheMeanTarget()
    {
        var errors = new float[6];

        var picked = PlacementAgent.Errors(
            PlacementRules.Uniform(2, 3, 2, 2), q: new float[6], Bits("110 101"), stakes: [0.5f, 0.25f, 1], y: -1, errors);

        // The credits are 4 × (0.5, 0.25, 0, 1), whose mean is 1.75.
        Assert.Equal(4, picked);
        Assert.Equal([0.75f, 1.75f, 0, 2.75f, 0, -1.25f], errors);
        Assert.Equal(1, errors.Sum() / picked);
    }

    [Theory]
    [MemberData(nameof(Buffers))]
    public void Train_OnSteadyDemand_LearnsToShareOutThePopularItems(string buffer)
    {
        var agent = Agent(buffer);
        Assert.InRange(SettledHitRatio(agent), 0, 0.6);

        Train(agent, 250);

        // The best is 80 of 96. Holding the same four twice would give half of that.
        Assert.InRange(SettledHitRatio(agent), 0.73, 0.834);
    }

    [Theory]
    [MemberData(nameof(Buffers))]
    public void Train_OnceBuilt_AllocatesNothing(string buffer)
    {
        var agent = Agent(buffer);
        Train(agent, 30);

        // The least of several, since the runtime may allocate on this thread when it recompiles a method.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            Train(agent, 3);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
    }

    [Fact]
    public void Train_WithARunawayLearningRate_IsNoticedAndPlacesNothing()
    {
        var agent = new PlacementAgent(_rules, new DeepRlTuning(ReplayKind.Qier) { LearningRate = 1 }, seed: 1);

        Train(agent, 20);

        Assert.True(agent.HasDiverged);
        Assert.False(agent.TryPlace(new byte[2 * _rules.Cells], new byte[_rules.Cells]));
    }

    [Fact]
    public void TryPlace_AWeightIsNotANumber_Refuses()
    {
        var agent = Agent("Fifo");
        agent.Resume([float.NaN, .. agent.Weights[1..]], episodes: 0);

        Assert.False(agent.TryPlace(Bits("1".PadRight(2 * _rules.Cells, '0')), new byte[_rules.Cells]));
    }

    private PlacementAgent Agent(string buffer)
    {
        var tuning = new DeepRlTuning(Enum.Parse<ReplayKind>(buffer));
        return new(_rules, tuning with { BufferSize = 256, Batch = 32, EpsilonDecay = 0.99, StepsPerUpdate = 5 }, seed: 1);
    }

    private void Train(PlacementAgent agent, int episodes)
    {
        for (var episode = 0; episode < episodes; episode++)
        {
            agent.Train(new ReadOnlySpan<PeriodDemand>(in _demand));
        }
    }

    private float SettledHitRatio(PlacementAgent agent)
    {
        var (held, before) = (new byte[_rules.Cells], new byte[_rules.Cells]);
        for (var period = 0; period < 8; period++)
        {
            Assert.True(agent.TryPlace([.. held, .. before], before));
            (held, before) = (before, held);
        }

        return _demand.HitRatio(held);
    }
}
