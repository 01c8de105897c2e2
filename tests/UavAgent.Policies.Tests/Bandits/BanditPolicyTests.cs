using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Policies.Bandits;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Bandits;

public sealed class BanditPolicyTests
{
    private const string Greedy = """{"exploration": "greedy", "epsilon": 0, "learningRate": 0.3}""";

    private static readonly Epoch WithFerry = new(1, FerryPresent: true, default);

    [Fact]
    public void Prefetch_AtTheStart_IsACacheOfItemsDrawnByTheSeed()
    {
        int[] Drawn(int seed) =>
            [.. Create(new FakeAnchor(1000, 5) { Settings = new AnchorSettings("a", Capacity.Items(5)) { Seed = seed } },
                "{}").Prefetch];

        Assert.Equal(5, Drawn(1).Distinct().Count());
        Assert.Equal(Drawn(1), Drawn(1));
        Assert.NotEqual(Drawn(1), Drawn(2));
    }

    // Item 3 is cached and served: 0.3 × (L + F + G) = 0.3 × (1 + 0 + 1/3). Item 4 is served by a ferry, but is no pulled arm.
    [Fact]
    public void OnEpoch_AfterHits_RewardsCachedItemsAndChoosesTheBest()
    {
        var policy = Create(new FakeAnchor(10, 1).Holding(3), Greedy);
        policy.OnAvailable(3, Source.Cache);
        policy.OnAvailable(4, Source.Ferry);

        policy.OnEpoch(WithFerry);

        Assert.Equal(0.4, policy.QOf(3), 12);
        Assert.Equal(0, policy.QOf(4));
        Assert.Equal([3], policy.Prefetch);
    }

    [Fact]
    public void OnEpoch_WithUcb_ChoosesTheLeastRequestedAmongEquals()
    {
        var policy = Create(new FakeAnchor(3, 1), """{"exploration": "ucb"}""");
        Array.ForEach([0, 0, 1, 2, 2, 2], item => policy.OnRequest(item, default));

        policy.OnEpoch(WithFerry);
        policy.OnEpoch(WithFerry);

        Assert.Equal([1], policy.Prefetch);
    }

    // A ferry served item 3 at b: 0.3 × (0 + 1/2 + 1/3) = 0.25. The second epoch brings no news, so Q only decays to 0.175.
    [Fact]
    public void OnEpoch_WithTheSameReportTwice_RewardsItOnce()
    {
        var anchor = new FakeAnchor(4, 1).Holding(3);
        var policy = Create(anchor, Greedy);
        anchor.Hear("b", BanditModel.Write([3], new double[4], new double[4], [0, 0, 0, Served.ByFerry], epoch: 1));

        policy.OnEpoch(WithFerry);
        policy.OnEpoch(WithFerry);

        Assert.Equal(0.175, policy.QOf(3), 12);
    }

    [Fact]
    public void Inherit_OnAReplacement_TakesUpTheTableAndDoesNotExploreAgain()
    {
        var policy = Create(new FakeAnchor(100, 2), """{"exploration": "greedy"}""");
        var q = new double[100];
        (q[7], q[9]) = (1, 2);

        policy.Inherit(BanditModel.Write([7, 9], q, new double[100], new Served[100], epoch: 500));

        Assert.Equal([9, 7], policy.Prefetch);
    }

    private static BanditPolicy Create(FakeAnchor anchor, string tuning) =>
        (BanditPolicy)Given.Policy("topk-mab", tuning).Create(anchor);
}
