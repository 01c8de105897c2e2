using UavAgent.Core;
using UavAgent.Policies.Preloading;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Preloading;

public sealed class PreloadPolicyTests
{
    // Community c alone prefers item 5. Over the fleet the order is 0 (22), 1 (21), 2 (18), 5 (15), 3 (14), 4 (12).
    private static readonly Forecast Three =
        Given.Forecast(("a", [8, 7, 6, 5, 4, 3]), ("b", [8, 7, 6, 5, 4, 3]), ("c", [6, 7, 6, 4, 4, 9]));

    [Theory]
    [InlineData("fd", "{}", "01 01 01")]
    [InlineData("sec", """{"lambda": 0.5}""", "01 02 05")]
    [InlineData("sec", """{"lambda": 0}""", "05 13 24")]
    [InlineData("pbc", """{"lambda": 0.5}""", "01 02 53")]
    [InlineData("pbc", """{"lambda": 1}""", "01 01 51")]
    public void Prefetch_ForEachScheme_SplitsTheCacheIntoSegments(string policy, string tuning, string caches)
    {
        var factory = Given.Policy(policy, tuning, Three);

        Assert.Equal(caches,
            string.Join(' ', "abc".Select(name => string.Concat(factory.Create(new FakeAnchor(6, 2, $"{name}")).Prefetch))));
    }

    // TAD_min / p(1) = 10 / 0.5 = 20. The values are 20 × 0.5 / 100, 20 × 0.3 / 10 and 20 × 0.2 / 20.
    [Fact]
    public void Values_OfThreeItems_AreEquation11() =>
        Assert.Equal(
            [0.1, 0.6, 0.2], new ExpectedDemand([0.5, 0.3, 0.2], [100, 10, 20]).Values().Select(value => Math.Round(value, 12)));

    [Theory]
    [InlineData("pbc", 0)]
    [InlineData("vbc", 1)]
    public void Prefetch_WithAnUrgentItem_PrefersItOnlyByValue(string policy, int first)
    {
        var forecast = new Forecast(["0", "1"], [new CommunityForecast("a", [2, 1], [Given.Seconds(600), TimeSpan.Zero])]);

        Assert.Equal([first], Given.Policy(policy, """{"lambda": 1}""", forecast).Create(new FakeAnchor(2, 1)).Prefetch);
    }

    [Fact]
    public void Prefetch_WithSizesAndAPinnedItem_FitsTheBytesThatAreLeft()
    {
        var catalog = Given.Library(
            [Given.Item("0", 50), Given.Item("1", 40), Given.Item("2", 20), Given.Item("3", 30) with { Pinned = true }]);

        Assert.Equal([0, 2], Given.Policy("fd", forecast: Three).Create(new FakeAnchor(catalog, Capacity.Bytes(100))).Prefetch);
    }

    [Fact]
    public void PlanLoad_ByAlgorithm1_TakesTheNextAnchorsBestThatItLacks()
    {
        var anchor = new FakeAnchor(6, 4, "c").Holding(0, 1, 3, 5);
        anchor.Hear("b", holdings: [0]);

        Assert.Equal([1, 3], anchor.Load(Given.Policy("pbc", forecast: Three).Create(anchor).PlanLoad, "f", room: 2));
    }
}
