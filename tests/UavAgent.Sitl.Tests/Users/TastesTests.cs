using UavAgent.Sitl.Scenarios;
using UavAgent.Sitl.Users;

namespace UavAgent.Sitl.Tests.Users;

public sealed class TastesTests
{
    private static readonly string[] Files = ["a", "b", "c"];

    [Fact]
    public void Pick_ZipfOne_FollowsTheHarmonicShares()
    {
        var random = new Random(1);
        var tastes = Tastes.For(1, Files, new DemandSettings(1, 1, default, 0, 1), random)[0];

        var counts = Enumerable.Range(0, 110_000).CountBy(_ => tastes.Pick(random)).ToDictionary();

        Assert.All(Files.Zip([60_000, 30_000, 20_000]), expected =>
            Assert.Equal(expected.Second, counts[expected.First], tolerance: 600));
    }

    [Fact]
    public void For_AsFewFilesAsCommunities_GivesEachItsOwnFavourite()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var all = Tastes.For(3, Files, new DemandSettings(1, 1, default, 0.5, 20), new Random(seed));

            Assert.Distinct(all.Select(tastes => tastes.Ranking[0]));
            Assert.All(all, tastes => Assert.Equal(Files, tastes.Ranking.Order()));
        }
    }
}
