using UavAgent.Core;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Tests.Demand;

public sealed class GeneratedWorkloadTests
{
    [Fact]
    public void TakeNext_ManyRequests_FollowTheRateAndTheZipfLawInEachCommunity()
    {
        var workload = Workload("hours=10", "anchors.count=2", "contents.count=4", "demand.zipf=1", "demand.requestsPerSecond=2");
        var requests = new List<Request>();
        while (workload.NextAt != Node.Never)
        {
            requests.Add(workload.TakeNext());
        }

        // 72,000 requests each, in the proportions 1 : 1/2 : 1/3 : 1/4. Four standard deviations are allowed.
        double[] expected = [34_560, 17_280, 11_520, 8_640];
        foreach (var anchor in Enumerable.Range(0, 2))
        {
            Assert.All(expected.Zip(Ranking(workload, anchor)), rank => Assert.Equal(
                rank.First, requests.Count(one => one.Anchor == anchor && one.Item == rank.Second), 4 * Math.Sqrt(rank.First)));
        }
    }

    [Fact]
    public void Catalog_Always_IsInAnOrderThatSaysNothingOfRank()
    {
        var ranking = Ranking(Workload("demand.swapProbability=0"));

        // Spearman's coefficient, whose standard deviation for 2,000 unrelated ranks is 0.022.
        var correlation =
            1 - (6 * ranking.Select((item, rank) => Math.Pow(item - rank, 2)).Sum() / (2000 * ((2000.0 * 2000) - 1)));
        Assert.InRange(correlation, -0.09, 0.09);
    }

    [Fact]
    public void Rankings_EveryRankSwappedWithTheNext_CarryTheFirstItemToTheEnd()
    {
        var shared = Ranking(Workload("contents.count=5", "demand.swapProbability=0"));

        var swapped = Ranking(Workload("contents.count=5", "demand.swapProbability=1", "demand.swapReach=1"));

        Assert.Equal([.. shared[1..], shared[0]], swapped);
    }

    [Fact]
    public void Rankings_TwoTastes_AlternateAroundTheRing()
    {
        var workload = Workload("demand.tastes=2");

        Assert.NotEqual(Ranking(workload, 0), Ranking(workload, 1));
        Assert.Equal(Ranking(workload, 0), Ranking(workload, 2));
    }

    [Fact]
    public void Changes_Alternate_SwitchesToAnotherRankingAndBack()
    {
        var workload = Workload("hours=3", """demand.shifts=[{"everyHours": 1, "alternate": true}]""");
        var first = Ranking(workload);

        Assert.Equal([1.0, 2.0], workload.Changes.Select(change => change.At.TotalHours));
        workload.Changes[0].Apply();
        Assert.DoesNotContain(first.Zip(Ranking(workload)), pair => pair.First == pair.Second);
        workload.Changes[1].Apply();
        Assert.Equal(first, Ranking(workload));
    }

    [Theory]
    [InlineData(1, 2000)]
    [InlineData(0.25, 500)]
    public void Changes_Reshuffle_MovesThatShareOfItems(double share, int moved)
    {
        var workload = Workload($$"""demand.shifts=[{"atHours": 1, "reshuffle": {{share}}}]""");
        var before = Ranking(workload);

        Assert.Single(workload.Changes).Apply();

        Assert.InRange(before.Zip(Ranking(workload)).Count(pair => pair.First != pair.Second), moved - 6, moved);
    }

    [Fact]
    public void Changes_NewItems_JoinTheCatalogOnlyOnReleaseAndEnterTheTopRanks()
    {
        var workload = Workload("""demand.newItems={"atHours": 1, "count": 3, "topRanks": 10}""");
        var (catalog, before) = (workload.Catalog, Ranking(workload));

        Assert.Single(workload.Changes).Apply();

        Assert.Equal((2000, 2003), (catalog.Count, workload.Catalog.Count));
        Assert.Equal(3, Ranking(workload)[..10].Count(item => item >= 2000));
        Assert.Equal(before, Ranking(workload).Where(item => item < 2000));
    }

    [Fact]
    public void TruthAt_DeadlineRule_GivesItsDeadlineToThoseRanksAndKeepsItOutOfTheCatalog()
    {
        var workload = Workload(
            "demand.swapProbability=0", """demand.deadlines=[{"fromRank": 2, "toRank": 3, "tadSeconds": 9}]""");

        var tads = workload.TruthAt(0).Tads;

        Assert.Equal([450, 9, 9, 450], Ranking(workload)[..4].Select(item => tads[item].TotalSeconds));
        Assert.All(workload.Catalog.Items, item => Assert.Null(item.Tad));
    }

    [Fact]
    public void Catalog_SizeSpread_KeepsTheMeanAndLowersTheMedian()
    {
        var workload = Workload("contents.count=20000", "contents.bytes=1000", "contents.sizeSpread=1");

        double[] sizes = [.. workload.Catalog.Items.Select(item => (double)item.Bytes).Order()];

        Assert.Equal(1000, sizes.Average(), 40.0);
        Assert.Equal(1000 * Math.Exp(-0.5), sizes[10_000], 25.0);
    }

    private static GeneratedWorkload Workload(params string[] set) => new(Simulate.Scenario("fedmab-paper", set), seed: 1);

    private static int[] Ranking(GeneratedWorkload workload, int anchor = 0)
    {
        var demand = workload.TruthAt(anchor);
        return demand.RankedBy(item => demand.Shares[item]);
    }
}
