using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Policies.Common;
using UavAgent.Policies.Plus;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Plus;

public sealed class PlusPolicyTests
{
    private static readonly Epoch WithFerry = new(1, FerryPresent: true, default);

    // The ferry's loop takes 24 s. Only b has item 9, and nobody would guess that a wants it.
    [Theory]
    [InlineData("{}", true)]
    [InlineData("""{"wants": false}""", false)]
    public void Request_ForAnItemHeldTwoLegsUpstream_IsAnsweredThroughTheWantList(string tuning, bool byFerry)
    {
        var fleet = Fleet(tuning);
        for (var request = 0; request < 60; request++)
        {
            fleet.Request("a", 3 + (request % 3));
            fleet.Request("b", request == 0 ? 9 : 1 + (request % 2));
            fleet.Request("c", 3 + (request % 3));
        }

        fleet.Pass(3600);
        fleet.Fly(3);

        fleet.Request("a", 9, tad: 60);
        fleet.Fly(3);

        Assert.Equal(byFerry ? Source.Ferry : Source.Uplink, fleet.Outcomes[^1].Source);
    }

    [Fact]
    public void Explain_WithLongDeadlines_NamesOneHomeAndWhoIsWaiting()
    {
        var fleet = Fleet();
        fleet.Request("b", 9, tad: 60);
        fleet.Request("c", 9, tad: 60);
        fleet.Pass(61);
        fleet.Fly(4);
        var reasons = "bc".Select(name => fleet[$"{name}"].Policy.Explain(9)).ToList();

        Assert.Single(reasons, reason => reason.Contains("this anchor is its home"));
        Assert.Single(reasons, reason => reason.Contains("a spare copy"));

        var anchor = new FakeAnchor(10, 2).WithRegularFerries();
        anchor.Hear("b", wants: [new Want(9, 1, Given.Seconds(60))]);
        Assert.EndsWith("wanted at b", Create(anchor).Explain(9));
    }

    // A loop of 300 s less a stay of 60 s, and up to 100 s of waiting for a ferry.
    [Theory]
    [InlineData(240, 0)]
    [InlineData(290, 0.5)]
    [InlineData(1000, 1)]
    public void Reach_AsTheDeadlinePassesALoop_RisesToCertainty(double tad, double expected) =>
        Assert.Equal(expected, Homes.Reach(tad, soonest: 240, interval: 100));

    [Fact]
    public void Relief_WhenFerriesFailToDeliver_FallsToNothing()
    {
        var anchor = new FakeAnchor(10, 2).WithRegularFerries();
        var homes = new Homes(anchor);
        anchor.Hear("b", holdings: [9]);
        homes.Update(anchor.LivePeers(), longestTad: 1000);
        Assert.Equal(0.9, homes.Relief(1000), 9);

        Array.ForEach(new int[20], _ => homes.OnMiss(9, 1000));
        homes.Update(anchor.LivePeers(), longestTad: 1000);

        Assert.Equal(0, homes.Relief(1000));
    }

    [Fact]
    public void OnEpoch_WithTheSameTableAgainAndThenNone_CountsItOnceAndThenForgetsIt()
    {
        var (anchor, peer) = (new FakeAnchor(10, 2).WithRegularFerries(), Create(new FakeAnchor(10, 2, "b")));
        var policy = Create(anchor);
        peer.OnRequest(7, default);
        anchor.Hear("b", peer.ShareModel());
        policy.OnEpoch(WithFerry);
        var score = policy.Score(7);

        anchor.Hear("b", peer.ShareModel());
        policy.OnEpoch(WithFerry);
        Assert.True(score > 0);
        Assert.Equal((score, 1), (policy.Score(7), policy.FederationRounds));
        Assert.Empty(policy.ShareModel().Items);

        anchor.Now += Given.Seconds(4 * 300);
        policy.OnEpoch(WithFerry);
        Assert.Equal(0, policy.Score(7));
    }

    [Fact]
    public void Inherit_OnAReplacementAnchor_BringsBackItsCommunitysFavourites()
    {
        var fleet = Fleet("""{"peers": false}""");
        Array.ForEach([4, 4, 4, 5], item => fleet.Request("a", item));
        fleet.Fly(1);

        fleet.Replace("a");
        fleet.Fly(1);

        Assert.Equal(3, fleet["a"].Policy.Score(4) / fleet["a"].Policy.Score(5), tolerance: 0.2);
    }

    [Fact]
    public void ShareModel_WhenTheCommunityFallsQuiet_SharesTheLowerRate()
    {
        var anchor = new FakeAnchor(10, 2);
        var policy = Create(anchor);
        double RateAfter(double seconds)
        {
            anchor.Now += Given.Seconds(seconds);
            policy.OnEpoch(WithFerry);
            return DemandTable.From(policy.ShareModel()).Rate;
        }

        policy.OnRequest(1, default);

        Assert.Equal(0.1, RateAfter(10), 9);
        Assert.InRange(RateAfter(1000), 0, 0.001);
    }

    [Theory]
    [InlineData(true, (550.0 + 1000) / (550 + 100))]
    [InlineData(false, 1)]
    public void Score_OfSizedItems_IsWhatAHitSavesForTheSpaceTaken(bool countsItems, double ratio)
    {
        var policy =
            Create(new FakeAnchor(Given.Library([Given.Item("0", 1000), Given.Item("1", 100)]), new Capacity(5000, countsItems)));
        policy.OnRequest(0, default);
        policy.OnRequest(1, default);

        Assert.Equal(ratio, policy.Score(0) / policy.Score(1), 4);
    }

    // The next ferry is due in 100 s.
    [Fact]
    public void Prefetch_AfterAnEpoch_ListsOnlyWhatNoFerryCanBringInTime()
    {
        var policy = Create(new FakeAnchor(10, 2).WithRegularFerries());
        policy.OnRequest(1, Given.Seconds(50));
        policy.OnRequest(2, Given.Seconds(150));

        policy.OnEpoch(WithFerry);

        Assert.Equal([1], policy.Prefetch);
    }

    private static CachePolicy Create(FakeAnchor anchor) => Given.Policy("fedmab-plus").Create(anchor);

    private static SmallFleet Fleet(string tuning = "{}") =>
        new(Given.Policy("fedmab-plus", tuning), Given.Library(10), Capacity.Items(3), Capacity.Items(1));
}
