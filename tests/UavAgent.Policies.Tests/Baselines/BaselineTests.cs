using UavAgent.Core;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Baselines;

public sealed class BaselineTests
{
    // After 0, 0, 0, 1, 1, 2, 0, 1 the oldest arrival is 0, and the least recent and least frequent is 2. Then 3 comes once.
    [Theory]
    [InlineData("fifo", new[] { 1, 2, 3 })]
    [InlineData("lru", new[] { 0, 1, 3 })]
    [InlineData("lfu", new[] { 0, 1, 2 })]
    public void Request_ToAFullCache_EvictsByThePolicysRule(string policy, int[] kept)
    {
        var fleet = Lone(policy, seed: 1);

        Array.ForEach([0, 0, 0, 1, 1, 2, 0, 1, 3], item => fleet.Request("a", item));

        Assert.Equal(kept, fleet["a"].Holdings.ToArray());
    }

    [Fact]
    public void Random_OverManySeeds_EvictsWhateverAnItemsAge()
    {
        var survivals = new int[10];
        for (var seed = 0; seed < 900; seed++)
        {
            var fleet = Lone("random", seed);
            Array.ForEach([.. Enumerable.Range(0, 10)], item => fleet.Request("a", item));
            Array.ForEach(fleet["a"].Holdings.ToArray(), item => survivals[item]++);
        }

        // Each arrival spares an item with chance 2/3: 900, 600, 400, 267. The margins are three standard deviations.
        Assert.Equal(900, survivals[9]);
        Assert.InRange(survivals[8], 555, 645);
        Assert.InRange(survivals[7], 355, 445);
        Assert.InRange(survivals[6], 225, 310);
    }

    private static SmallFleet Lone(string policy, int seed) =>
        new(Given.Policy(policy), Given.Library(10), Capacity.Items(3), Capacity.Items(0), anchors: 1, seed);
}
