using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;
using static UavAgent.Core.Tests.Support.AnchorRig;

namespace UavAgent.Core.Tests.Cluster;

/// <summary>Three anchors in a line, a - b - c, where b holds item 2 and c holds item 3.</summary>
public class ClusterTests
{
    private static readonly Catalog Library = Libraries.Numbered(10);

    private readonly AnchorRig _a = Start(Library, InFleet("a") with { HasUplink = false });
    private readonly AnchorRig _b = Start(Library, InFleet("b") with { HasUplink = false }, cached: 2);
    private readonly AnchorRig _c = Start(Library, InFleet("c"), cached: 3);
    private readonly List<Link> _links;

    public ClusterTests()
    {
        _links = [new Link(_a, _b), new Link(_b, _c)];
        Pass(1);
    }

    [Fact]
    public void Members_AreFoundThroughNeighbours_NearestFirst() =>
        Assert.Equal(["b", "b c"], _a.Node.Cluster.Members.Select(member => string.Join(' ', member.Route)));

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Miss_HeldOneOrTwoHopsAway_IsServedAtOnceAndTheRelayKeepsNothing(int item)
    {
        var request = _a.Request(item, tad: 600);

        Settle();

        Assert.Equal(new RequestOutcome(request, item, Source.Neighbour, TimeSpan.Zero, Available: true), _a.OutcomeOf(request));
        Assert.Equal(["2"], _b.OnBoard.Keys);
        Assert.Equal((0, 0), (_b.Node.Hold.Bytes, _b.Node.Tally.Requests));
    }

    [Fact]
    public void Miss_ArrivesInTheClusterLater_IsServedWithinASummary()
    {
        var request = _a.Request(7, tad: 600);

        _c.Request(7);
        _c.Finish(7);
        Pass(1);

        Assert.Equal(Source.Neighbour, _a.OutcomeOf(request).Source);
    }

    [Fact]
    public void Miss_SummaryIsStale_FallsBackWithNoDelay()
    {
        _b.Node.BodyLost(2);

        _c.Request(2, tad: 0);
        Settle();

        Assert.Equal(new(2, null), Assert.Single(_c.Fetches));
    }

    [Fact]
    public void Miss_RouteFallsSilent_IsGivenUpAfterTwoSecondsAHop()
    {
        _a.Node.Adopt(5);
        Pass(1);
        _c.Request(5, tad: 0);

        _c.Pass(4);
        Assert.Empty(_c.Fetches);
        _c.Pass(0.001);

        Assert.Equal(new(5, null), Assert.Single(_c.Fetches));
    }

    [Fact]
    public void Miss_NeighboursLinkCrawls_GoesToTheUplinkAtTheDeadline()
    {
        _c.Request(2, tad: 60);

        _c.Pass(59);
        Assert.Empty(_c.Cancelled);
        _c.Pass(1);
        Settle();

        Assert.Equal(new(2, null), Assert.Single(_c.Fetches));
    }

    [Fact]
    public void Miss_HolderDiesInMidRelay_WaitsForAFerryInstead()
    {
        var request = _a.Request(3, tad: 600);
        _links[0].Talk();

        _links[1].Cut();
        _links.RemoveAt(1);
        Pass(1);

        Assert.Equal(["b"], _a.Node.Cluster.Members.Select(member => member.Name));
        Link.Visit(new FerryRig(Library, Capacity.Items(1)).Carrying(3), _a);
        Assert.Equal(Source.Ferry, _a.OutcomeOf(request).Source);
    }

    [Fact]
    public void Uplink_IsBorrowedAtTheDeadline_BilledToItsOwnerAndNotCountedAsAvailable()
    {
        var request = _a.Request(8, tad: 60);
        Pass(59);
        Assert.Empty(_c.Fetches);

        Pass(1);
        _c.Finish(8);
        Settle();

        Assert.Equal((Source.Uplink, false), (_a.OutcomeOf(request).Source, _a.OutcomeOf(request).Available));
        Assert.Equal((0, 100), (_a.Node.Tally.UplinkBytes, _c.Node.Tally.UplinkBytes));
        Assert.False(_c.Has(8));
    }

    [Fact]
    public void Uplink_Borrowed_StopsWhenAFerryBringsTheItem()
    {
        _a.Request(8, tad: 0);
        Settle();

        Link.Visit(new FerryRig(Library, Capacity.Items(1)).Carrying(8), _a);
        Settle();

        Assert.Equal([8], _c.Cancelled);
    }

    [Fact]
    public void Uplink_BorrowedAndDown_IsProbedForTheBorrowerUntilItReturns()
    {
        var request = _a.Request(8, tad: 0);
        Settle();

        _c.Finish(8, FetchOutcome.LinkFailed, retryAfter: 60);
        Pass(59);
        Assert.Equal((null, 0, 1), (_a.Node.Cluster.Gateway, _c.Fetches.Count, _a.Node.PendingRequests));
        Pass(6);
        _c.Finish(8);
        Settle();

        Assert.Equal(Source.Uplink, _a.OutcomeOf(request).Source);
    }

    [Fact]
    public void Uplink_BorrowedForABadBody_PaysForItFiveTimesAndTellsTheRequest()
    {
        var request = _a.Request(8, tad: 0);

        for (var second = 0; second < 600; second++)
        {
            Pass(1);
            _c.Fetches.Keys.ToList().ForEach(item => _c.Finish(item, FetchOutcome.Corrupt));
        }

        Assert.Equal((Refusal.OriginFault, 500), (_a.OutcomeOf(request).Refusal, _c.Node.Tally.UplinkBytes));
    }

    [Fact]
    public void LowBattery_StopsRelayingButServesItsOwn_AndItsSuccessorInheritsItsModel()
    {
        _b.Request(9, tad: 600);
        _b.Node.Vitals = new Vitals(null, BatteryPercent: 20);
        var relayed = _a.Request(3, tad: 600);
        Pass(0.001);

        Assert.DoesNotContain(_a.Outcomes, outcome => outcome.Request == relayed);
        Assert.Equal(["b"], _a.Node.Cluster.Members.Select(member => member.Name));
        var own = _a.Request(2);
        Settle();
        Assert.Equal(Source.Neighbour, _a.OutcomeOf(own).Source);

        _links[0].Cut();
        var successor = Start(Library, InFleet("b"));
        new Link(_a, successor).Settle();
        Assert.Equal((10, 1), (successor.Policy.Counts[2], successor.Policy.Counts[9]));
    }

    [Fact]
    public void Prefetch_TakesFromTheClusterWhatItCan()
    {
        _c.Policy.ToPrefetch.AddRange([2, 6]);

        _c.Node.Replan();
        _c.Pass(0.001);

        Assert.Equal([new(2, "b"), new(6, null)], _c.Fetches.ToList());
    }

    [Fact]
    public void Reports_WithNothingNew_FallSilent()
    {
        Pass(5);
        var heard = _links.Sum(link => link.Heard.Count);

        Pass(60);

        Assert.Equal(heard, _links.Sum(link => link.Heard.Count));
    }

    private void Settle()
    {
        while (_links.Any(link => link.Step()))
        {
        }
    }

    private void Pass(double seconds)
    {
        Settle();
        Array.ForEach([_a, _b, _c], anchor => anchor.Pass(seconds));
        Settle();
    }
}
