using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Tests.Policies;

public sealed class SharedCacheTests
{
    [Fact]
    public void FedmabPlus_InAClusterOfLikeCommunities_NearsOneCacheOfTheirJointSize()
    {
        string[] world =
            ["hours=4", "contents.count=1000", "demand.zipf=0.8", "demand.swapProbability=0", "demand.requestsPerSecond=0.25"];

        var (plus, lfu) = (Late("fedmab-plus", world), Late("lfu", world));

        // Under this law the top 200 of 1,000 items draw 64.6% of requests, and the top 50 draw 42.1%.
        Assert.InRange(plus, 0.55, 0.67);
        Assert.True(plus > 1.1 * lfu, $"{plus} against {lfu}");
    }

    private static double Late(string policy, string[] set) =>
        (Simulate.Options("cluster", set) with { Policies = [policy] }).RunOne().Ledger.Late.Availability.Value;
}
