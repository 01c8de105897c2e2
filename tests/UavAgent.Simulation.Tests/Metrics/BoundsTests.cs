using UavAgent.Core.Library;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.Metrics;

public sealed class BoundsTests
{
    // With m(k) the Zipf mass of the top k items, summed apart from this code:
    // fedmab-paper   2/3 m(250) + 1/3 m(275)       m(400)
    // long-deadline  1/3 m(1800) + 2/3 m(1900)     m(1400)
    // topk-paper     3/4 m(100) + 1/4 m(200)       3/4 m(100) + 1/4 m(400)
    [Theory]
    [InlineData("fedmab-paper", 0.288, 0.3765)]
    [InlineData("long-deadline", 0.570, 0.5300)]
    [InlineData("topk-paper", 0.4757, 0.5155)]
    public void Run_PapersScenarios_GiveTheBoundsWorkedOutByHand(string scenario, double ceiling, double analytic)
    {
        var run = Simulate.Options(scenario, "hours=0.01").RunOne();

        Assert.Equal(ceiling, run.BlindCeiling.Value, 0.0005);
        Assert.Equal(analytic, run.AnalyticBound.Value, 0.0005);
    }

    [Theory]
    [InlineData("ferries.count=0", 200.0 / 2000)]
    [InlineData("ferries.groupSize=2", (200 + (1050.0 / 900 * 2 * 25)) / 2000)]
    [InlineData("ferries.earlyContactSeconds=300", (200 + (3.0 * 25)) / 2000)]
    [InlineData("ferries.capacity=30MB", (200 + (1050.0 / 450 * 30)) / 2000)]
    [InlineData("anchors.capacity=5GB", 1.0)]
    public void BlindCeiling_EvenDemand_IsTheShareOfTheLibraryWithinReach(string set, double ceiling) =>
        Assert.Equal(
            ceiling, Simulate.Options("fedmab-paper", "hours=0.01", "demand.zipf=0", set).RunOne().BlindCeiling.Value, 1e-9);

    [Fact]
    public void BlindCeiling_ZipfChangesInMidRun_IsTheMeanOverTime()
    {
        var options = Simulate.Options(
            "single-cache",
            "hours=0.4",
            "contents.count=2",
            "anchors.capacity=1",
            "demand.zipf=0",
            """demand.shifts=[{"atHours": 0.1, "zipf": 2}]""");

        Assert.Equal((0.25 * 0.5) + (0.75 * 0.8), options.RunOne().BlindCeiling.Value, 1e-9);
    }

    [Fact]
    public void Bounds_SizesAndDeadlinesDiffer_FillSpaceByWorthPerByte()
    {
        var catalog = new Catalog(default, [new("film", default, 100), new("map", default, 10), new("alert", default, 20)]);
        var demand = new TrueDemand(
            [0.5, 0.3, 0.2], [TimeSpan.FromSeconds(100), TimeSpan.FromSeconds(100), TimeSpan.FromSeconds(10)]);

        var bounds = new Bounds(Simulate.Scenario("single-cache", "anchors.capacity=50B"), catalog);

        Assert.Equal(0.3 + 0.2 + (0.5 / 5), bounds.BlindCeiling(demand), 1e-9);
        Assert.Equal((20 + 3 + (5 / 5.0)) / 28, bounds.Analytic(demand), 1e-9);
        Assert.Equal([2, 1], bounds.BestCache(demand));
    }
}
