using UavAgent.Policies.Cps2du;

namespace UavAgent.Policies.Tests.Cps2du;

public sealed class DutyElectionTests
{
    private static readonly DutyWeights Weights = new(0.5, 0.5, 0.1, 0.2, 0.7, ServerPenalty: 0.1, StartCost: 0.25);

    /// <summary>a - b - c, with capacities 4 and 2. Only a has an uplink.</summary>
    private static readonly Candidate[] Line =
    [
        new("a", Energy: 1, IsLow: false, HasUplink: true, OnDuty: true, [("b", 4)]),
        new("b", Energy: 0.8, IsLow: false, HasUplink: false, OnDuty: true, [("a", 4), ("c", 2)]),
        new("c", Energy: 0.6, IsLow: false, HasUplink: false, OnDuty: false, [("b", 2)]),
    ];

    [Fact]
    public void Merits_OnALine_AreThoseOfEquations14To17()
    {
        // Eq. 14 gives 4, 6 and 2; Eq. 15 gives 6 for each; the hops are 0, 1 and 2.
        double[] expected =
        [
            (0.4 * 1.0) + (0.5 * ((0.1 * 4 / 6) + 0.2 + 0.7)),
            (0.5 * 0.8) + (0.5 * (0.1 + 0.2 + 0.35)),
            ((0.5 * 0.6) + (0.5 * ((0.1 * 2 / 6) + 0.2))) / 1.25,
        ];

        Assert.Equal(expected, DutyElection.Merits(Line, Weights), (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Theory]
    [InlineData(null, "a b")]
    [InlineData(1, "a")]
    [InlineData(9, "a b c")]
    public void Elect_WithALimit_TakesTheBest(int? maxCaches, string expected) =>
        Assert.Equal(expected.Split(' '), DutyElection.Elect(Line, Weights, maxCaches).Order());

    [Fact]
    public void Elect_WhenTheBestIsLowOnBattery_PassesItOver() =>
        Assert.Equal(["b", "c"], DutyElection.Elect([Line[0] with { IsLow = true }, .. Line[1..]], Weights, null).Order());

    [Theory]
    [InlineData(0.9, "y")]
    [InlineData(0.4, "x")]
    public void Elect_BetweenEquals_ChangesDutyOnlyForMoreThanTheStartCost(double energyOnDuty, string expected)
    {
        Candidate[] pair =
            [new("x", 1, false, true, OnDuty: false, [("y", 1)]), new("y", energyOnDuty, false, true, OnDuty: true, [("x", 1)])];

        Assert.Equal([expected], DutyElection.Elect(pair, Weights, null));
    }

    [Fact]
    public void BytesPerSecond_At500Metres_IsShannonsCapacityInFreeSpace()
    {
        // 20 dBm, less 94.03 dB, is 9.97 dB above the noise: 20 MHz × log2(1 + 9.93).
        Assert.Equal(94.03, AirLink.Paper.LossDecibels(500, exponent: 2), tolerance: 0.01);
        Assert.Equal(69.0e6 / 8, AirLink.Paper.BytesPerSecond(500), tolerance: 1e4);
    }
}
