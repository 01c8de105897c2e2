using UavAgent.Core.Anchor;
using UavAgent.Core.Contacts;
using UavAgent.Input;
using UavAgent.Policies;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Tests.Field;

/// <summary>The two cluster policies, in real anchors that are linked to each other.</summary>
public sealed class ClusterPolicyTests
{
    private const string Four = """
        { "hours": 1, "contents": { "count": 200 }, "anchors": { "count": 4, "capacity": 10, "clusterSize": 4 },
          "ferries": { "count": 0 }, "demand": { "requestsPerSecond": 0.5, "zipf": 1, "swapProbability": 0 } }
        """;

    [Fact]
    public void Cluster_OnTheNasaTrace_BothPoliciesBeatRandom()
    {
        var options = Simulate.Options("cluster") with
        {
            Policies = ["random,cps2du,frpl"],
            RequestsFile = Needs.SharedFile("data/traces/nasa.csv"),
        };

        var ledgers = options.Run().Runs.Select(run => run.Ledger).ToList();

        Assert.All(ledgers[1..], ledger => Assert.True(
            ledger.Total.Availability > ledgers[0].Total.Availability, $"{ledger.Total.Availability} is below random's."));
    }

    [Theory]
    [InlineData("cps2du", 2, 18)]
    [InlineData("frpl", 4, 30)]
    public void Cluster_UnderSteadyDemand_AgreesOnDutyAndSpreadsItsItems(string policy, int onDuty, int leastDistinct)
    {
        var world = World(policy);

        world.Run();

        var anchors = world.Anchors.Select(host => host.Anchor).ToList();
        Assert.Equal(onDuty, anchors.Count(anchor => anchor.Policy.OnDuty));
        Assert.All(anchors, anchor => Assert.Equal(anchor.Policy.OnDuty ? 10 : 0, anchor.Holdings.Count));
        Assert.InRange(anchors.SelectMany(anchor => anchor.Holdings.ToArray()).Distinct().Count(), leastDistinct, 40);
        Assert.All(anchors, anchor => Assert.InRange(anchor.Policy.FederationRounds, 58, 60));
    }

    [Theory]
    [InlineData("cps2du")]
    [InlineData("frpl")]
    public void Cluster_WhenABatteryRunsLow_MovesItsBestItemToAnotherAnchor(string policy)
    {
        var world = World(policy);
        var shares = world.Workload.TruthAt(0).Shares;
        var (first, best) = (world.Anchors[0], 0);
        world.Agenda.At(TimeSpan.FromMinutes(55), () =>
        {
            best = first.Anchor.Holdings.ToArray().Where(item => !first.Anchor.Cluster.Holds(item)).MaxBy(item => shares[item]);
            first.Observe(new Vitals(null, 15), null);
        });

        world.Run();

        Assert.False(first.Anchor.Policy.OnDuty);
        Assert.True(first.Anchor.Cluster.Holds(best));
    }

    [Fact]
    public void Cps2du_AsInThePaper_EmptiesAnAnchorOffDutyAndMayKeepDuplicates()
    {
        var world = World("cps2du", """{ "emptyOffDuty": true, "duplicates": true }""");
        world.Agenda.At(TimeSpan.FromMinutes(30), () => world.Anchors[0].Observe(new Vitals(null, 40), null));

        world.Run();

        Assert.Equal([0, 10, 10, 0], world.Anchors.Select(host => host.Anchor.Holdings.Count));
        Assert.NotEmpty(world.Anchors[1].Anchor.Holdings.SharedWith(world.Anchors[2].Anchor.Holdings));
    }

    [Theory]
    [InlineData("energy", 30, "anchor-2")]
    [InlineData("energy", 100, "anchor-1")]
    [InlineData("hops", 30, "anchor-1")]
    public void Cps2du_BetweenTwoHolders_SparesTheWeakerBattery(string selection, int percent, string expected)
    {
        var world = World("cps2du", $$"""{ "selection": "{{selection}}" }""");
        world.Agenda.At(TimeSpan.FromMinutes(1), () =>
        {
            world.Anchors[1].Observe(new Vitals(null, percent), null);
            world.Anchors[2].Observe(new Vitals(null, 80), null);
        });
        world.Run();
        var asker = world.Anchors[0].Anchor;

        Assert.Equal([expected], asker.Policy.ChooseRoute(0, [.. asker.Cluster.Members.Take(2)]));
    }

    [Fact]
    public void Yardsticks_UnderSteadyDemand_RankAsInThePaper()
    {
        var options = Simulate.Options(Four, "tuning.periodSeconds=60") with
        {
            Policies = ["random-set,epsilon-greedy,frpl,optimum"],
        };

        var runs = options.Run().Runs.ToList();

        Assert.Equal(runs, runs.OrderBy(run => run.Ledger.Total.Availability));
        Assert.Equal(1 - Math.Pow(0.95, 4), runs[0].Ledger.Total.Availability.Value, tolerance: 0.05);
        Assert.All(runs, run => Assert.Equal(0, run.Ledger.ServedBy(Source.Unserved)));
    }

    private static SimulatedWorld World(string policy, string tuning = """{ "periodSeconds": 60 }""")
    {
        var scenario = Simulate.Scenario(Four);
        var factory = PolicyRegistry.Configure(policy, Settings.Parse(tuning, "tuning").Root);
        return new SimulatedWorld(scenario, new GeneratedWorkload(scenario, seed: 1), factory, seed: 1);
    }
}
