using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Tests.Metrics;

public sealed class EstimateTests
{
    // The numbers 1 to n have a standard error of sqrt((n + 1) / 12). The values of t are from printed tables.
    [Theory]
    [InlineData(2, 12.706)]
    [InlineData(5, 2.776)]
    [InlineData(12, 2.201)]
    [InlineData(31, 2.042)]
    public void Of_SeveralSeeds_GivesStudentsInterval(int seeds, double t)
    {
        var estimate = Estimate.Of(Enumerable.Range(1, seeds).Select(figure => (double?)figure)).Value;

        Assert.Equal((seeds + 1) / 2.0, estimate.Mean);
        Assert.Equal(t, estimate.Margin.Value / Math.Sqrt((seeds + 1) / 12.0), 0.0006);
    }

    [Fact]
    public void Of_OneSeed_HasNoMargin() => Assert.Equal(new Estimate(3, null), Estimate.Of([3]));

    [Fact]
    public void Of_ASeedWithoutTheFigure_GivesNone() => Assert.Null(Estimate.Of([3, null]));
}
