using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.Metrics;

public sealed class ReactivityTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly Phase FourToTen = new(TimeSpan.Zero, 4 * Hour, 10 * Hour, CeilingRatio: 1, RankingDistance: 1);

    [Fact]
    public void Measure_DipAndReturn_FindsTheLowestPointAndTheRecovery()
    {
        var response = Reactivity.Measure(Epochs(10, 20, 30, 40, 20, 12, 30, 37, 39, 5), Hour, FourToTen);

        Assert.Equal((0.40, 0.12, 2 * Hour, 5 * Hour), (response.Before, response.Lowest, response.Turn, response.Recovery));
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(0.5, 3.0)]
    public void Measure_SettlesAtHalfItsLevel_HasRecoveredOnlyIfTheCeilingHalvedToo(double ratio, double? hours)
    {
        var response = Reactivity.Measure(
            Epochs(40, 40, 40, 40, 10, 15, 20, 20, 20, 20), Hour, FourToTen with { CeilingRatio = ratio });

        Assert.Equal(hours, response.Recovery?.TotalHours);
    }

    [Fact]
    public void Measure_NoRequests_GivesNothing() => Assert.Null(Reactivity.Measure(new Counts[10], Hour, FourToTen));

    [Fact]
    public void Crossover_AheadAfterTwoHoursOfSix_IsTwoThirdsAndZeroIfNever()
    {
        var (steady, quick) = (Epochs(0, 0, 0, 0, 20, 20, 20, 20, 20, 20), Epochs(9, 9, 9, 9, 10, 20, 30, 30, 30, 30));

        Assert.Equal(4.0 / 6, Reactivity.Crossover(quick, steady, Hour, FourToTen), 1e-9);
        Assert.Equal(0, Reactivity.Crossover(steady, steady, Hour, FourToTen));
    }

    [Fact]
    public void Run_Reshuffle_ShowsLruRecoveringAndLfuNot()
    {
        var options = Simulate.Options(
            "single-cache",
            "hours=16",
            "anchors.capacity=100",
            "demand.zipf=1",
            """demand.shifts=[{"atHours": 14, "reshuffle": 1}]""");

        var shifts = (options with { Policies = ["lfu,lru"] }).Run().Runs.Select(run => Assert.Single(run.Shifts)).ToList();

        Assert.Equal((null, null), (shifts[0].Recovery, shifts[0].Crossover));
        Assert.InRange(shifts[1].Recovery.Value.TotalHours, 0.1, 1);
        Assert.Equal(1, shifts[1].Crossover);
        Assert.InRange(shifts[1].Phase.RankingDistance, 0.95, 1);
    }

    private static Counts[] Epochs(params int[] percentages) =>
        [.. percentages.Select(percent => new Counts { Requests = 10_000, Available = percent * 100 })];
}
