using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Policies;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Tests.World;

/// <summary>Random fleets with random faults, under each policy in turn. UAV_SOAK_ROUNDS says how many seeds.</summary>
public sealed class FleetSoakTests
{
    private const int QuickRounds = 100;

    [Fact]
    public void Run_RandomFleetAndFaults_KeepsEveryCapacityAndEndsEveryRequestOnce()
    {
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("UAV_SOAK_ROUNDS"), out var asked) ? asked : QuickRounds;
        string[] policies = [.. PolicyRegistry.Names];
        for (var seed = 1; seed <= rounds; seed++)
        {
            var (scenario, policy) = (RandomScenario(new Random(seed)), policies[seed % policies.Length]);
            if (Record.Exception(() => Audit(scenario, policy, seed)) is { } failure)
            {
                Assert.Fail($"Seed {seed}, policy {policy}, scenario\n{scenario}\n{failure}");
            }
        }
    }

    private static void Audit(string scenario, string policy, int seed)
    {
        var variant = new Experiment(Simulate.Options(scenario)).Variants[0];
        var auditor = new Auditor(variant.Scenario);

        var run = variant.Run(policy, seed, witness: auditor);

        var made = 0;
        for (var demand = new GeneratedWorkload(variant.Scenario, seed); demand.NextAt != Node.Never; demand.TakeNext())
        {
            made++;
        }

        Assert.Empty(auditor.Stranded);
        Assert.Equal(made, Enum.GetValues<Source>().Sum(run.Ledger.ServedBy));
        Assert.Equal(auditor.Available, run.Ledger.Total.Available);
        Assert.All(
            Measure.All, measure => Assert.True(measure.Of(run) is null or (>= 0 and < double.PositiveInfinity), measure.Key));
    }

    private static string RandomScenario(Random random)
    {
        var (anchors, groupSize, transit) = (random.Next(1, 6), random.Next(1, 3), Pick(0, 20, 300));
        var ferries = groupSize * random.Next(4);
        var faults = Enumerable.Range(0, random.Next(8)).Select(_ => Fault());
        return $$"""
            {
              "hours": 3,
              "tuning": { "deepRl": {{Simulate.QuickDeepRl}} },
              "contents": { "count": {{Pick(1, 20, 150)}}, "bytes": "1MB", "sizeSpread": {{Pick(0, 0.5, 1.5)}} },
              "anchors": {
                "count": {{anchors}}, "capacity": {{Space()}},
                "clusterSize": {{Pick(1, 2, 5)}}, "maxPending": {{Pick(5, 10_000)}}
              },
              "ferries": {
                "count": {{ferries}}, "groupSize": {{groupSize}}, "capacity": {{Space()}},
                "hoverSeconds": {{Pick(15, 60, 600)}}, "transitSeconds": {{transit}},
                "earlyContactSeconds": {{Pick(0, transit / 2, transit)}}
              },
              "links": {
                "peerBytesPerSecond": {{Pick("null", "50", "20000", "1000000")}},
                "uplinkBytesPerSecond": {{Pick("null", "10000", "1000000")}},
                "dailyUplinkBytes": {{Pick("null", "null", "30000000")}}
              },
              "demand": {
                "requestsPerSecond": {{Pick(0.002, 0.03)}}, "zipf": {{Pick(0, 0.7, 1.5)}}, "tadSeconds": {{Pick(0, 100, 3000)}},
                "deadlines": [{ "share": 0.3, "tadSeconds": {{Pick(0, 30, 7200)}} }],
                "shifts": [{ "everyHours": {{Pick(0.7, 2, 9)}}, "reshuffle": 0.5, "alternate": {{Pick("true", "false")}} }],
                "newItems": { "everyHours": {{Pick(0.7, 1.1, 9)}}, "count": 4, "topRanks": 10 }
              },
              "faults": [{{string.Join(", ", faults)}}]
            }
            """;

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        string Space() => Pick("0", "1", "6", "40", "\"500KB\"", "\"5MB\"", "\"30MB\"");

        string Fault()
        {
            var (kind, key, count) = ferries > 0 && random.Next(2) == 0
                ? (Pick("ferryLost", "radioOutage"), "ferry", ferries)
                : (Pick("anchorLost", "uplinkOutage"), "anchor", anchors);
            var node = Pick("null", $"{random.Next(count)}", $"{random.Next(count)}");
            return $$"""
                { "kind": "{{kind}}", "{{key}}": {{node}}, "atHours": {{random.Next(30) / 10.0}},
                  "forHours": {{Pick("null", "0.002", "0.1", "1")}} }
                """;
        }
    }
}
