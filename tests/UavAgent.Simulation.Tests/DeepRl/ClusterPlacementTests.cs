using UavAgent.Core.Anchor;
using UavAgent.Input;
using UavAgent.Policies;
using UavAgent.Policies.DeepRl;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Tests.DeepRl;

/// <summary>The policy as it flies: three anchors of 5 items, which hear each other, and a library of 30.</summary>
public sealed class ClusterPlacementTests
{
    private const string Cluster = """
        {
          "hours": 4,
          "contents": { "count": 30 },
          "anchors": { "count": 3, "capacity": 5, "clusterSize": 3 },
          "ferries": { "count": 0 },
          "demand": { "requestsPerSecond": 0.1, "zipf": 0.8, "tadSeconds": 0, "swapProbability": 0 }
        }
        """;

    private const string Tuning = """{ "deepRl": { "transferLimit": 2, "window": 2, "batch": 32, "epsilonDecay": 0.99 } }""";

    [Fact]
    public void Run_OneAnchorIsElected_AndItsAgentBeatsRandomAndLfu()
    {
        var world = Flown("hddqn-qier");

        Assert.Equal([true, false, false], Policies(world).Select(policy => policy.Episodes > 0));
        Assert.All(Policies(world), policy => Assert.Equal((PlanSource.Agent, 23), (policy.Source, policy.FederationRounds)));
        Assert.True(world.Ledger.ServedBy(Source.Neighbour) > 0);
        Assert.All(["random", "lfu"], rival =>
            Assert.True(world.Ledger.Late.Availability > Flown(rival).Ledger.Late.Availability + 0.03, rival));
    }

    [Fact]
    public void Run_TheElectedAnchorIsLost_TheNextTakesOver()
    {
        var world = Flown("hddqn-fifo", """faults=[{ "kind": "anchorLost", "anchor": 0, "atHours": 1 }]""");

        Assert.Equal([true, false], Policies(world).Select(policy => policy.Episodes > 0));
        Assert.All(Policies(world), policy => Assert.Equal(PlanSource.Agent, policy.Source));
    }

    [Fact]
    public void Run_AMemberIsLostAndReplaced_TheAgentKeepsItsTraining()
    {
        var world =
            Flown("hddqn-per", "hours=2", """faults=[{ "kind": "anchorLost", "anchor": 1, "atHours": 0.5, "forHours": 0.5 }]""");

        Assert.Equal(11 * 20, Policies(world)[0].Episodes);
        Assert.All(Policies(world), policy => Assert.NotNull(policy.Source));
    }

    [Fact]
    public void Run_TenAnchors_TheLastTwoGoByTheirOwnDemand()
    {
        var world = Flown("hddqn-lru", "hours=0.5", "anchors.count=10", "anchors.clusterSize=10");

        Assert.Equal(
            Enumerable.Range(0, 10).Select(place => place < 8), Policies(world).Select(policy => policy.Source is not null));
        Assert.All(world.Anchors, host => Assert.Equal(5, host.Anchor.Cache.Count));
    }

    private static List<DeepRlPolicy> Policies(SimulatedWorld world) =>
        [.. world.Anchors.Select(host => host.Anchor?.Policy).OfType<DeepRlPolicy>()];

    private static SimulatedWorld Flown(string policy, params string[] set)
    {
        var scenario = Simulate.Scenario(Cluster, set);
        var world = new SimulatedWorld(
            scenario, new GeneratedWorkload(scenario, seed: 1),
            PolicyRegistry.Configure(policy, Settings.Parse(Tuning, "tuning").Root), seed: 1);
        world.Run();
        return world;
    }
}
