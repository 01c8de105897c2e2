using UavAgent.Policies.Bandits;
using static UavAgent.Policies.Bandits.FederationEquations;

namespace UavAgent.Policies.Tests.Bandits;

public sealed class FederationTests
{
    // (3 + ½) / 4 and (0 + ½) / 4.
    [Fact]
    public void Smoothed_WithAZeroCount_HasNoZeroShare() => Assert.Equal([0.875, 0.125], Smoothed([3, 0]));

    // ½ ln 2 + ½ ln ⅔ = 0.346574 - 0.202733.
    [Fact]
    public void KullbackLeibler_OfTwoCoins_IsInNats() => Assert.Equal(0.143841, KullbackLeibler([0.5, 0.5], [0.25, 0.75]), 6);

    // ρ = 0 + 1 + 3 = 4, so the similarities are 4, 3 and 1, out of 8.
    [Fact]
    public void Contributions_OfThreeAnchors_AreEquation24() =>
        Assert.Equal([0.5, 0.375, 0.125], Contributions([0, 1, 3], rho: 4));

    [Fact]
    public void Contributions_WhenAllAgree_AreEqual() => Assert.Equal([0.5, 0.5], Contributions([0, 0], rho: 0));

    // M = (½, ½), and each divergence from it is ¾ ln 1.5 + ¼ ln 0.5 = 0.130812. 1 - 0.130812 / 0.693147 = 0.811278.
    [Theory]
    [InlineData(0.75, 0.25, 0.811278)]
    [InlineData(0.3, 0.3, 1)]
    [InlineData(1, 0, 0)]
    public void LocalWeight_AsPopularityMoves_IsEquation27(double now, double before, double expected) =>
        Assert.Equal(expected, LocalWeight([now, 1 - now], [before, 1 - before]), 6);

    // e^(-0.01 × 50) / 2 = 0.303265. Q = 1.5 maps to 0.75, a regret of 0.25.
    [Fact]
    public void AggregateWeight_AtEpoch50_IsEquation28() =>
        Assert.Equal(0.075816, AggregateWeight(1.5, Openness(0.01, 2, 50)), 6);

    // (0.9 × 1 + 0.3 × -1) / 1.2.
    [Fact]
    public void Merged_OfTwoValues_IsEquation29Normalised() => Assert.Equal(0.5, Merged(1, -1, 0.9, 0.3), 12);

    // Demand is alike and has not moved, so each anchor contributes ½ and ω1 = 1. The aggregate is ½ × 0 + ½ × 3 = 1.5, and
    // ω2 = 1 × ½. So Q = (1 × 0 + ½ × 1.5) / 1.5 = 0.5. The peer does not list item 1, which stays as it is.
    [Fact]
    public void TryRound_WithOnePeer_MovesTowardsIt()
    {
        double[] q = [0, -1];

        new Federation(new FederationTuning(0, BetaDecay: 0, BetaScale: 1), q, [0, 0]).TryRound(
            [Peer()], hasNews: true, epoch: 1);

        Assert.Equal([0.5, -1], q);
    }

    [Theory]
    [InlineData(0, "yyyyyyy", "RRRRRRR")]
    [InlineData(2, "yyyyyyy", "..R..R.")]
    [InlineData(2, "yynnyyy", "....R..")]
    public void TryRound_WithLatency_WaitsThatManyEpochsAndThenForNews(int latency, string news, string rounds)
    {
        var federation = new Federation(new FederationTuning(latency, 0, 1), new double[2], new double[2]);

        Assert.Equal(rounds, string.Concat(news.Select(letter => federation.TryRound([Peer()], letter == 'y', 1) ? 'R' : '.')));
    }

    private static BanditModel Peer() => BanditModel.From(BanditModel.Write([0], [3, 0], [0, 0], new Served[2], epoch: 1))!.Value;
}
