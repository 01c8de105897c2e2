using UavAgent.Core.Contacts;
using UavAgent.Policies.Bandits;

namespace UavAgent.Policies.Tests.Bandits;

public sealed class BanditEquationsTests
{
    [Theory]
    [InlineData(true, 0.1, 1)]
    [InlineData(true, 0, 1)]
    [InlineData(true, -0.1, 0)]
    [InlineData(false, 0.1, 0)]
    [InlineData(false, 0, 0)]
    [InlineData(false, -0.1, -1)]
    public void Reward_ForEachCase_IsEquation19(bool served, double change, double expected) =>
        Assert.Equal(expected, BanditEquations.Reward(served, change));

    // 0.9 × 0.5 + 0.1 × (1 + 0.5 - 0.25) = 0.575, and with no ferry 0.45 + 0.1 × 1 = 0.55.
    [Theory]
    [InlineData(true, 0.575)]
    [InlineData(false, 0.55)]
    public void NextQ_WithOrWithoutAFerry_IsEquation22(bool ferryPresent, double expected) =>
        Assert.Equal(expected, BanditEquations.NextQ(0.5, 0.1, 1, 0.5, -0.25, ferryPresent), 12);

    // ln 100 = 4.605170. √(2 × 4.605170 / 8) = 1.072983, and √(2 × 4.605170 / 1) = 3.034854. ln 1 = 0.
    [Theory]
    [InlineData(100, 8, 1.572983)]
    [InlineData(100, 0, 3.534854)]
    [InlineData(1, 8, 0.5)]
    [InlineData(0, 0, 0.5)]
    public void UpperBound_EvenWithNoRequests_IsEquation23(long epoch, double requests, double expected) =>
        Assert.Equal(expected, BanditEquations.UpperBound(0.5, 2, epoch, requests), 6);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(100, 0.75)]
    [InlineData(500, 0)]
    public void Epsilon_AtThePapersRate_EndsAfter400Epochs(long epoch, double expected) =>
        Assert.Equal(expected, BanditEquations.Epsilon(1, 0.0025, epoch), 12);

    // Availability rose here, where item 0 was served. At b both it and the ferried share rose, and a ferry brought item 0.
    // At c both fell, and item 1 was served from the cache. Each sum lists here, b, c:
    //   item 0: L = 1   F = (1 - 1) / 2   G = (1 + 1 - 1) / 3
    //   item 1: L = 0   F = (0 - 1) / 2   G = (0 + 0 + 0) / 3
    //   item 2: L = 0   F = (0 - 1) / 2   G = (0 + 0 - 1) / 3
    [Theory]
    [InlineData(false, 0, 1, 0, 1 / 3.0)]
    [InlineData(false, 1, 0, -0.5, 0)]
    [InlineData(false, 2, 0, -0.5, -1 / 3.0)]
    [InlineData(true, 0, 1, 1, 1)]
    [InlineData(true, 1, -1, -1, 1)]
    [InlineData(true, 2, -1, -1, -1)]
    public void EpochRewards_OfThreeAnchors_FollowEitherPaper(
        bool topkPaper, int item, double local, double ferrying, double global)
    {
        var (good, bad) = (new EpochCounts(10, 6, 2), new EpochCounts(10, 4, 1));
        var rewards = new EpochRewards(
            topkPaper ? RewardForm.Topk : RewardForm.Fedmab,
            anchors: 3,
            [Served.FromCache, Served.No, Served.No],
            new(good, bad));

        rewards.AddPeer(new(good, bad), Model(Served.ByFerry, Served.No, Served.No));
        rewards.AddPeer(new(bad, good), Model(Served.No, Served.FromCache, Served.No));

        Assert.Equal((local, ferrying, global), rewards.Of(item));
    }

    private static BanditModel Model(params Served[] served) =>
        BanditModel.From(BanditModel.Write([0, 1, 2], new double[3], new double[3], served, epoch: 1))!.Value;
}
