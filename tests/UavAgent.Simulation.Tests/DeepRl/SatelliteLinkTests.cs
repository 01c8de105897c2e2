using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.DeepRl;

public sealed class SatelliteLinkTests
{
    /// <summary>Worked out in watts: 100 W sent, and 3.98e-14 W of noise.</summary>
    [Fact]
    public void Paper_OneItem_HasTheWorkedRatesLatencyAndCost()
    {
        var link = SatelliteLink.Paper;

        Assert.Equal(113_681_532, link.OriginBitsPerSecond, tolerance: 1);
        Assert.Equal(114_720_953, link.AnchorBitsPerSecond, tolerance: 1);
        Assert.Equal(0.01220056, link.Seconds(transfers: 1, bytes: 12_800), tolerance: 1e-8);
        Assert.Equal(69_665.76, link.Cost(transfers: 1, bytes: 12_800), tolerance: 0.01);
    }

    [Fact]
    public void Seconds_AtTheWeakestSignalAllowed_IsStillFinite() =>
        Assert.True(double.IsFinite(new SatelliteLink(1e8, 1e11, 0, -100, 4, 1e-6, 1e-6).Seconds(1, 1)));

    [Fact]
    public void Run_TwoMissesAndAHit_ChargesTwoTransfersAtTheScenariosPrice()
    {
        var run = Simulate.Options("single-cache", "links.satellite.pricePerBit=0.1")
            .ReplayOne("time,anchor,content,bytes", "0,0,a,12800", "5,0,b,12800", "9,0,a,12800");

        Assert.Equal(4 * 69_665.76, Figure("satelliteCost"), tolerance: 0.1);
        Assert.Equal(2 * 0.01220056, Figure("satelliteSeconds"), tolerance: 1e-7);

        double Figure(string key) => Measure.All.Single(measure => measure.Key == key).Of(run).Value;
    }
}
