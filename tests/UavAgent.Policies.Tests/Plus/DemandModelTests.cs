using UavAgent.Policies.Plus;

namespace UavAgent.Policies.Tests.Plus;

public sealed class DemandModelTests
{
    // With a half-life of 2 requests, item 0's two requests have halved when item 1's come: 1 of 1 + 2. Two hundred more
    // halvings take the numbers past their range more than once.
    [Fact]
    public void FadingCounts_AcrossRescaling_HalveEachHalfLife()
    {
        var counts = new FadingCounts(3, [2, 4, 8, 16, 32, 64, 128, 256]);
        void Twice(int item)
        {
            counts.Count(item);
            counts.Count(item);
            counts.Fade();
        }

        Twice(0);
        Twice(1);
        Assert.Equal(1 / 3.0, counts[0][0] / counts.Totals[0], 5);

        Array.ForEach([.. Enumerable.Repeat(2, 200), 1], Twice);
        Assert.Equal(0.5, counts[1][0] / counts.Totals[0], 5);
        Assert.Equal(0, counts[0][0]);
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(false, false)]
    public void ShareOf_AfterDemandMoves_FollowsItOnlyIfItForgets(bool forgets, bool follows)
    {
        var (model, random) = (new DemandModel(200, slots: 64, forgets), new Random(1));
        Observe(model, 20_000, () => random.Next(100));

        Observe(model, 2000, () => 100 + random.Next(100));

        Assert.Equal(follows, Enumerable.Range(100, 100).Sum(model.ShareOf) > 0.9);
    }

    [Fact]
    public void ShareOf_UnderSteadyDemand_IsAsPreciseAsCountingEverything()
    {
        var (model, random) = (new DemandModel(100, slots: 64, forgets: true), new Random(1));

        Observe(model, 100_000, () => random.Next(100));

        // A thousand requests an item leave an error of 3%; a half-life of 1,000 requests would leave 19%.
        Assert.All(Enumerable.Range(0, 100), item => Assert.InRange(model.ShareOf(item), 0.0088, 0.0112));
    }

    [Theory]
    [InlineData(0, 0, 0.3)]
    [InlineData(500, 0.99, 1)]
    public void SelfReliance_WithAPrior_DependsOnHowWellItPredicts(int priorFrom, double least, double most)
    {
        var (model, random) = (new DemandModel(1000, slots: 64, forgets: true), new Random(1));
        model.SetPrior([.. Enumerable.Range(0, 1000).Select(item => item >= priorFrom && item < priorFrom + 500 ? 0.002f : 0)]);

        Observe(model, 2000, () => random.Next(500));

        Assert.InRange(model.SelfReliance, least, most);
    }

    private static void Observe(DemandModel model, int requests, Func<int> next)
    {
        for (; requests > 0; requests--)
        {
            model.Observe(next());
        }

        model.Publish();
    }
}
