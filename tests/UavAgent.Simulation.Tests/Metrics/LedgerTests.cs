using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.Metrics;

public sealed class LedgerTests
{
    [Fact]
    public void Measures_SmallTrace_MatchThoseWorkedOutByHand()
    {
        // Ferries with no space make each miss wait out its deadline. The run is 8 hours, so "late" begins at 6.
        var run = Simulate.Options("{}", "anchors.count=2", "ferries.capacity=0").ReplayOne(
            "time,anchor,content,bytes,tad",
            "0,0,map,100,20",
            "100,0,map,100,20",
            "3590,1,film,700,40",
            "21000,1,map,100,60",
            "25000,0,map,100,20",
            "28800,1,film,700,20");

        var figures = Measure.All.ToDictionary(measure => measure.Key, measure => measure.Of(run));
        Assert.Equal(3.0 / 6, figures["availability"]);
        Assert.Equal(1.0 / 4, figures["first6HoursAvailability"]);
        Assert.Equal(2.0 / 2, figures["lateAvailability"]);
        Assert.Equal(900.0 / 1800, figures["byteAvailability"]);
        Assert.Equal(900, figures["uplinkBytes"]);
        Assert.Equal(120.0 / 6, figures["meanDelaySeconds"]);
        Assert.Equal((0, 60), (figures["p50DelaySeconds"], figures["p95DelaySeconds"]));
        Assert.Equal((2.0 / 3) - (1.0 / 3), figures["communitySpread"]);
        Assert.Null(figures["blindCeiling"]);
        Assert.Equal([3, 0, 0, 0, 0, 1, 1, 0, 1], run.Ledger.Hours.Select(hour => hour.Requests));
        Assert.Equal([100, 700, 0, 0, 0, 100, 0, 0, 0], run.Ledger.HourlyUplinkBytes);
    }

    [Fact]
    public void ByteAvailability_HitOnASmallItem_IsBelowAvailabilityByRequest()
    {
        var ledger = Simulate.Options("single-cache")
            .ReplayOne("time,anchor,content,bytes", "0,0,a,10", "1,0,a,10", "2,0,b,80").Ledger;

        Assert.Equal((1.0 / 3, 0.1), (ledger.Total.Availability, ledger.ByteAvailability));
    }

    [Theory]
    [InlineData(160, 450, 1280)]
    [InlineData(1000, 900, 4000)]
    public void Epochs_ByLengthOfRun_AreOneVisitIntervalOrEnoughOfThemToStayBounded(int hours, int seconds, int epochs)
    {
        var ledger = new Ledger(Simulate.Scenario("fedmab-paper", $"hours={hours}"));

        Assert.Equal((seconds, epochs), (ledger.Epoch.TotalSeconds, ledger.Epochs.Length));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    [InlineData(99)]
    [InlineData(100)]
    public void PercentileSeconds_EverySecondUpTo10000_IsAtMostOnePercentAboveTheTruth(int percent)
    {
        var delays = new DelayHistogram();
        for (var seconds = 1; seconds <= 10_000; seconds++)
        {
            delays.Add(TimeSpan.FromSeconds(seconds));
        }

        Assert.InRange(delays.PercentileSeconds(percent).Value, percent * 100, percent * 101);
    }
}
