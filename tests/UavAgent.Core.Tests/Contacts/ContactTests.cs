using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;
using static UavAgent.Core.Tests.Support.AnchorRig;

namespace UavAgent.Core.Tests.Contacts;

public class ContactTests
{
    private static readonly Catalog Library = Libraries.Numbered(10);
    private static readonly Catalog LargeItems = Libraries.Numbered(10, bytes: 5_000_000);

    [Fact]
    public void Ferry_ArrivesBeforeTheDeadline_ServesWithoutTheUplink()
    {
        var anchor = Start(Library, InFleet());
        var request = anchor.Request(4, tad: 60);
        anchor.Pass(59);

        Link.Visit(Ferry().Carrying(4), anchor);
        anchor.Pass(10);

        Assert.Equal(
            new RequestOutcome(request, 4, Source.Ferry, TimeSpan.FromSeconds(59), Available: true), anchor.OutcomeOf(request));
        Assert.Empty(anchor.Fetches);
    }

    [Fact]
    public void Ferry_InRange_ServesEvenARequestThatCannotWait()
    {
        var anchor = Start(Library, InFleet());
        var link = new Link(Ferry(hold: 600).Carrying(4), anchor).Settle();

        var request = anchor.Request(4, tad: 0);
        link.Settle();

        Assert.Equal(Source.Ferry, anchor.OutcomeOf(request).Source);
    }

    [Fact]
    public void Ferry_ArrivesWhileTheUplinkIsStalled_TakesOverButIsNotCountedAsInTime()
    {
        var anchor = Start(Library, InFleet());
        var request = anchor.Request(4, tad: 10);
        anchor.Pass(20);
        var link = new Link(Ferry().Carrying(4), anchor).Talk();

        anchor.Finish(Assert.Single(anchor.Cancelled), FetchOutcome.Cancelled);
        link.Settle();

        Assert.Equal((Source.Ferry, false), (anchor.OutcomeOf(request).Source, anchor.OutcomeOf(request).Available));
    }

    [Fact]
    public void Deliveries_GoMostUrgentFirst_AndACutLeavesTheRestToTheUplink()
    {
        var anchor = Start(LargeItems, InFleet());
        Array.ForEach([(1, 90), (2, 30), (3, 60)], ask => anchor.Request(ask.Item1, tad: ask.Item2));
        var link = new Link(new FerryRig(LargeItems, Capacity.Items(3)).Carrying(1, 2, 3), anchor).Talk();

        Assert.Equal([2, 3], anchor.Fetches.Keys);
        link.Step();
        link.Cut();
        anchor.Pass(90);

        Assert.Equal([new(3, null), new(1, null)], anchor.Fetches.ToList());
    }

    [Fact]
    public void Deliveries_HoldIsFullAndThereIsNoUplink_GoOnWhenSpaceIsFreed()
    {
        var anchor = Start(Library, InFleet(items: 0) with { HasUplink = false, HoldBytes = 100 });
        var (first, second) = (anchor.Request(1, tad: 60), anchor.Request(2, tad: 90));
        var link = new Link(Ferry(hold: 600).Carrying(1, 2), anchor).Settle();
        anchor.Pass(20);

        anchor.Node.Collected(first, 1);
        anchor.Pass(5);
        link.Settle();

        Assert.Equal(Source.Ferry, anchor.OutcomeOf(second).Source);
    }

    [Fact]
    public void Reports_AtTheLimitsOfAgeAndSequence_StillLeaveASnapshotThatOpens()
    {
        var anchor = Start(Library, InFleet(), 3);
        new Link(Ferry(), anchor).Settle();
        var extreme = new AnchorReport(
            "b", long.MaxValue / 4, long.MaxValue / 4, new ItemSet(Library.Count), [], default, null, null);

        anchor.Node.Receive(
            "f", new Reports([new(extreme, TimeSpan.FromDays(36_500)), new(extreme with { Anchor = "a" }, default)]));
        anchor.Pass(10_000);

        Assert.True(anchor.Restart().Restart().Has(3));
    }

    [Fact]
    public void Fills_StepAsideForARequest_AndResume()
    {
        var anchor = Start(LargeItems, InFleet(items: 3));
        anchor.Policy.Fills = true;
        (anchor.Policy.Counts[1], anchor.Policy.Counts[2]) = (5, 9);
        var link = new Link(new FerryRig(LargeItems, Capacity.Items(3), hold: 600).Carrying(1, 2, 3), anchor).Talk();
        Assert.Equal([2, 1], anchor.Fetches.Keys);

        anchor.Request(3, tad: 60);

        Assert.Equal([1, 2], anchor.Cancelled.Order());
        link.Settle();
        Assert.Equal([1, 2, 3], anchor.Node.Holdings.ToArray());
    }

    [Fact]
    public void Load_IsTheBestThatTheNextAnchorLacks()
    {
        var ferry = Ferry();
        Link.Visit(ferry, Start(Library, InFleet("b"), 0, 9));
        ferry.Pass(60);

        Link.Visit(ferry, Start(Library, InFleet("a", items: 4), 0, 1, 2, 3));

        Assert.Equal([1, 2], ferry.Node.Cargo.ToArray());
    }

    [Fact]
    public void Load_FreeSpaceIsFilledOnArrival_ButThisCommunitysCargoStaysUntilNearDeparture()
    {
        var ferry = Ferry(hold: 600).Carrying(7);
        var link = new Link(ferry, Start(Library, InFleet(), 0, 1)).Settle();
        Assert.Equal([0, 7], ferry.Node.Cargo.ToArray());

        ferry.Pass(300);
        link.Settle();

        Assert.Equal([0, 1], ferry.Node.Cargo.ToArray());
    }

    [Fact]
    public void Load_NextVisit_IsSwappedBeforeTheFerryFellSilentLastTime_NotBeforeThatWasNoticed()
    {
        var (ferry, anchor) = (Ferry(hold: 20).Carrying(7, 8), Start(Library, InFleet()));
        var link = new Link(ferry, anchor).Settle();
        ferry.Pass(10);
        link.Settle();
        ferry.Pass(20);
        ferry.Node.PeerClosed("a", silentFor: TimeSpan.FromSeconds(10));
        link.Cut();
        ferry.Pass(100);

        new Link(ferry, anchor).Settle();

        Assert.Equal(TimeSpan.FromSeconds(19), ferry.Node.NextWake - ferry.Node.Now);
    }

    [Fact]
    public void Load_CutShort_LeavesTheMostValuableOnBoardAndEvictsNoMoreThanItMust()
    {
        var ferry = new FerryRig(LargeItems, Capacity.Items(4)).Carrying(6, 7, 8, 9);
        var link = new Link(ferry, Start(LargeItems, InFleet(items: 4), 3, 2, 1, 0)).Talk();

        link.Step();
        link.Cut();

        Assert.Equal([3, 6], ferry.Node.Cargo.ToArray());
    }

    [Fact]
    public void Load_PinnedItemsGoFirstToAnchorsThatLackThem()
    {
        var library = Libraries.Of(1, Libraries.Item("map"), Libraries.Item("alert") with { Pinned = true });
        var ferry = new FerryRig(library, Capacity.Items(1));
        var cutOff = Start(library, InFleet("b") with { HasUplink = false });

        Link.Visit(ferry, Start(library, InFleet(), 0, 1));
        Link.Visit(ferry, cutOff);

        Assert.Equal(["alert"], cutOff.OnBoard.Keys);
    }

    [Fact]
    public void Reports_CarryModelHoldingsWantsAndAgeToTheNextAnchor()
    {
        var (ferry, first, second) = (Ferry(), Start(Library, InFleet("a"), 5), Start(Library, InFleet("b")));
        first.Request(8, tad: 600);
        Link.Visit(ferry, first);
        ferry.Pass(45);

        Link.Visit(ferry, second);

        var (report, madeAt) = second.Node.Reports.Find("a");
        Assert.Equal([5], report.Holdings.ToArray());
        Assert.Equal([new Want(8, 1, TimeSpan.FromSeconds(600))], report.Wants);
        Assert.Equal(10, report.Model.Columns[0][5]);
        Assert.Equal(TimeSpan.FromSeconds(45), second.Node.Now - madeAt);
    }

    [Fact]
    public void Wants_CountAsAnsweredOnlyIfTheyHadBeenListed()
    {
        var anchor = Start(Library, InFleet());
        anchor.Request(4, tad: 600);
        Link.Visit(Ferry(name: "g"), anchor);
        anchor.Request(5, tad: 600);

        Link.Visit(Ferry().Carrying(4, 5), anchor);

        Assert.Equal((2, 1), (anchor.Node.Tally.ServedBy(Source.Ferry), anchor.Node.Tally.WantsAnswered));
    }

    [Fact]
    public void Reports_AModelCrossesALinkOnce_AndOlderNewsChangesNothing()
    {
        var (early, late, anchor, other) =
            (Ferry(hold: 100), Ferry(name: "g"), Start(Library, InFleet("a")), Start(Library, InFleet("b")));
        var link = new Link(early, anchor).Settle();
        early.Pass(50);
        link.Settle().Cut();
        Link.Visit(late, anchor);

        Link.Visit(late, other);
        Link.Visit(early, other);

        Assert.Equal(
            [true, false],
            link.Heard.OfType<Reports>().SelectMany(reports => reports.Newer).Select(aged => aged.Report.Model is not null));
        Assert.NotNull(early.Node.Reports.Find("a").Report.Model);
        Assert.Equal(2, other.Node.Reports.Find("a").Report.Epoch);
    }

    [Fact]
    public void Epoch_ClosesOncePerVisit_DespiteAFlappingLinkOrAGroup()
    {
        var (anchor, leader, follower) = (Start(Library, InFleet()), Ferry(group: "pair"), Ferry(name: "g", group: "pair"));

        Link.Visit(leader, anchor);
        new Link(leader, anchor).Settle();
        Link.Visit(follower, anchor);

        Assert.True(Assert.Single(anchor.Policy.Epochs).FerryPresent);
        Assert.Equal(2, anchor.Node.Contacts);
    }

    [Fact]
    public void Epoch_NoFerryComes_IsClosedByTheTimer()
    {
        var anchor = Start(Library, InFleet() with { LongestEpoch = TimeSpan.FromSeconds(100) }, 1);
        anchor.Request(1);

        anchor.Pass(100);

        Assert.Equal(
            new(1, FerryPresent: false, new AvailabilityReport(new EpochCounts(1, 1, 0), default)),
            Assert.Single(anchor.Policy.Epochs));
    }

    [Fact]
    public void Replacement_WithAnEmptyCard_GetsItsModelBackAndRefillsFromTheFerry()
    {
        var (ferry, replacement) = (Ferry(), Start(Library, InFleet()));
        replacement.Policy.Fills = true;
        Link.Visit(ferry, Start(Library, InFleet(), 3, 4));
        var lastHeard = ferry.Node.Reports.Find("a").Report.Sequence;
        ferry.Pass(60);

        Link.Visit(ferry, replacement);

        Assert.Equal((20, 10), (replacement.Policy.Counts[3], replacement.Policy.Counts[4]));
        Assert.Equal([3, 4], replacement.Node.Holdings.ToArray());
        Assert.True(ferry.Node.Reports.Find("a").Report.Sequence > lastHeard);
    }

    [Fact]
    public void Catalogs_Differ_TheOlderEndAsksForTheNewerAndNoItemIsMentioned()
    {
        var newer = Libraries.Of(2, Library.Items.Reverse());
        var (ferry, anchor) = (new FerryRig(newer, Capacity.Items(2)), Start(Library, InFleet(), 1));

        var link = Link.Visit(ferry, anchor);

        Assert.Equal([newer.Stamp], anchor.CatalogsAsked);
        Assert.Empty(ferry.CatalogsAsked);
        Assert.All(link.Heard, message => Assert.IsType<Greeting>(message));
    }

    private static FerryRig Ferry(double hold = 0, string name = "f", string group = null) =>
        new(Library, Capacity.Items(2), hold, name, group);
}
