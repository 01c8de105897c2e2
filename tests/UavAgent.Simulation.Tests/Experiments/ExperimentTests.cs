using UavAgent.Policies;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Tests.Experiments;

public sealed class ExperimentTests
{
    private static readonly ExperimentOptions Small = Simulate.Options(
        "rough-day",
        "contents.count=100",
        "anchors.capacity=30MB",
        "ferries.capacity=10MB",
        "demand.requestsPerSecond=0.02",
        "hours=7");

    [Fact]
    public void Run_EveryPolicy_GivesTheSameResultsOnOneThreadAndOnFour()
    {
        var options = Small with
        {
            Policies = [.. PolicyRegistry.Names],
            Assignments = [.. Small.Assignments, $"tuning.deepRl={Simulate.QuickDeepRl}"],
        };

        Assert.Equal(options.Run(threads: 1).Json(), options.Run(threads: 4).Json());
    }

    [Fact]
    public void Run_OneSeed_MakesTheSameDemandForEveryPolicyAndAnotherSeedDoesNot()
    {
        var demands = (Small with { Policies = ["lru,random,vbc"], Seeds = 2 }).Run().Runs
            .Select(run => (run.Seed, Requests: string.Join(' ', run.Ledger.Epochs.Select(epoch => epoch.Requests))));

        Assert.Equal([1, 2], demands.DistinctBy(demand => demand.Requests).Select(demand => demand.Seed));
    }

    [Fact]
    public void Run_ASeedAloneOrAmongOthers_GivesTheSameRun()
    {
        var (alone, among) =
            ((Small with { FirstSeed = 7 }).RunOne(), (Small with { FirstSeed = 6, Seeds = 2 }).Run().Runs.Last());

        Assert.Equal((7, alone.Ledger.UplinkBytes), (among.Seed, among.Ledger.UplinkBytes));
    }

    [Fact]
    public void Variants_TwoListsAndOneJsonValue_AreEveryCombinationOfTheLists()
    {
        var options = Simulate.Options(
            "{}",
            "ferries.count=1",
            "ferries.count=2, 4",
            "anchors.capacity=10,1GB",
            """faults=[{"kind": "ferryLost", "atHours": 1}]""");

        var scenarios = new Experiment(options).Variants.Select(variant => variant.Scenario);

        Assert.Equal(
            [(2, 10, 1), (2, 1_000_000_000, 1), (4, 10, 1), (4, 1_000_000_000, 1)],
            scenarios.Select(scenario => (scenario.Ferries.Count, scenario.Anchors.Capacity.Amount, scenario.Faults.Count)));
    }

    [Fact]
    public void Run_SweepOfTuning_ReachesThePolicy()
    {
        var options =
            Simulate.Options("fedmab-paper", "hours=0.5", "ferries.count=0", "tuning.lambda=0,1") with { Policies = ["vbc"] };

        var availabilities = options.Run().Runs.Select(Measure.Availability.Of).ToList();

        Assert.True(
            availabilities[0] < availabilities[1], "With no ferries, a cache of the community's own favourites must do best.");
    }

    [Fact]
    public void Run_Cancelled_StopsInMidRun()
    {
        using var stop = new CancellationTokenSource();
        var furthest = 0.0;

        Assert.ThrowsAny<OperationCanceledException>(
            () => new Experiment(Simulate.Options("fedmab-paper")).Run(1, Report, stop.Token));

        Assert.InRange(furthest, double.Epsilon, 0.01);

        void Report(double share)
        {
            furthest = share;
            stop.Cancel();
        }
    }

    [Fact]
    public void New_UnknownPolicy_SuggestsTheNearest() =>
        Assert.Contains(
            "Did you mean \"fedmab\"?", Simulate.Refusal(() => new Experiment(Small with { Policies = ["lru,fedmap"] })));

    [Fact]
    public void New_FleetTooLargeToPreload_IsRefusedOnlyForAPreloadingPolicy()
    {
        var options = Simulate.Options("fedmab-paper", "anchors.count=100", "contents.count=10000");

        Assert.Single(new Experiment(options).Variants);
        Assert.Contains("to pre-load", Simulate.Refusal(() => new Experiment(options with { Policies = ["vbc"] })));
    }

    [Fact]
    public void New_SweepFromNoFerries_AcceptsAFaultThatNamesOne() =>
        Assert.Equal(2, new Experiment(Simulate.Options("rough-day", "ferries.count=0,2")).Variants.Count);

    [Fact]
    public void New_TooManyRuns_IsRefused() =>
        Assert.Contains(
            "4,000 runs", Simulate.Refusal(() => new Experiment(Small with { Policies = ["lru,lfu"], Seeds = 2000 })));
}
