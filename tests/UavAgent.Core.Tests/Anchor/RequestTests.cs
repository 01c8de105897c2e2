using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;
using static UavAgent.Core.Tests.Support.AnchorRig;

namespace UavAgent.Core.Tests.Anchor;

public class RequestTests
{
    private static readonly Catalog Library = Libraries.Numbered(10);

    [Fact]
    public void Request_Cached_IsServedAtOnce()
    {
        var anchor = Start(Library, Lone(), cached: 3);

        var request = anchor.Request(3);

        Assert.Equal(new RequestOutcome(request, 3, Source.Cache, TimeSpan.Zero, Available: true), anchor.OutcomeOf(request));
        Assert.Empty(anchor.Fetches);
    }

    [Fact]
    public void Request_MissOnLoneAnchor_IsFetchedAtOnceWhateverItsDeadline()
    {
        var anchor = Start(Library, Lone());

        anchor.Request(3, tad: 600);

        Assert.Equal(new(3, null), Assert.Single(anchor.Fetches));
    }

    [Fact]
    public void Request_MissesInFleet_ShareOneDownloadAtTheEarliestDeadline()
    {
        var anchor = Start(Library, InFleet());
        var (patient, urgent) = (anchor.Request(3, tad: 600), anchor.Request(3, tad: 60));

        anchor.Pass(59.999);
        Assert.Empty(anchor.Fetches);
        anchor.Pass(0.001);
        var late = anchor.Request(3, tad: 600);
        anchor.Finish(3);

        Assert.All([patient, urgent, late], request => Assert.Equal(Source.Uplink, anchor.OutcomeOf(request).Source));
        Assert.Equal((3, 0, 100), (anchor.Node.Tally.Requests, anchor.Node.Tally.Available, anchor.Node.Tally.UplinkBytes));
    }

    [Fact]
    public void Request_TooManyWaiting_IsRefusedAndCounted()
    {
        var anchor = Start(Library, InFleet() with { MaxPending = 1 });
        anchor.Request(1, tad: 60);

        Assert.Equal(Refusal.Busy, anchor.OutcomeOf(anchor.Request(2, tad: 60)).Refusal);
        Assert.Equal(1, anchor.Node.Tally.ServedBy(Source.Unserved));
    }

    [Fact]
    public void Request_LargerThanTheHold_IsRefused()
    {
        var anchor = Start(Library, Lone() with { HoldBytes = 99 });

        Assert.Equal(Refusal.TooLarge, anchor.OutcomeOf(anchor.Request(1)).Refusal);
    }

    [Fact]
    public void Delivery_NotKept_IsHeldUntilEveryoneHasCollected()
    {
        var anchor = Start(Library, Lone(), 0, 1);
        var (first, second) = (anchor.Request(5), anchor.Request(5));
        anchor.Finish(5);

        anchor.Node.Collected(first, 5);
        Assert.True(anchor.Has(5));
        Assert.False(anchor.Node.Cache.Contains(5));
        anchor.Node.Collected(second, 5);

        Assert.False(anchor.Has(5));
        Assert.Equal(0, anchor.Node.Hold.Bytes);
    }

    [Fact]
    public void Delivery_NeverCollected_GoesAfterTheHoldTime()
    {
        var anchor = Start(Library, Lone() with { HoldTime = TimeSpan.FromHours(1) }, 0, 1);
        anchor.Request(5);
        anchor.Finish(5);

        anchor.Pass(3599);
        Assert.True(anchor.Has(5));
        anchor.Pass(601);

        Assert.False(anchor.Has(5));
    }

    [Fact]
    public void Delivery_EvictedBeforeCollection_MovesToTheHold()
    {
        var anchor = Start(Library, Lone(items: 1));
        anchor.Request(5);
        anchor.Finish(5);
        anchor.Policy.Counts[6] = 9;

        anchor.Request(6);
        anchor.Finish(6);

        Assert.True(anchor.Has(5) && anchor.Node.Hold.HoldsLoose(5) && anchor.Node.Cache.Contains(6));
    }

    [Fact]
    public void Delivery_HoldIsFull_NextFetchWaitsOutTheGraceAndThenDisplacesIt()
    {
        var anchor = Start(Library, Lone() with { HoldBytes = 150 }, 0, 1);
        anchor.Request(5);
        anchor.Finish(5);

        anchor.Request(6);
        anchor.Pass(59);
        Assert.True(anchor.Has(5) && anchor.Fetches.Count == 0);
        anchor.Pass(6);

        Assert.True(!anchor.Has(5) && anchor.Fetches.ContainsKey(6));
    }

    [Fact]
    public void Delivery_Fresh_IsNotDisplacedFromTheHoldByAnEviction()
    {
        var anchor = Start(Library, Lone(items: 1) with { HoldBytes = 100 }, cached: 0);
        anchor.Request(0);
        anchor.Request(5);
        anchor.Finish(5);

        anchor.Policy.Counts[6] = 99;
        anchor.Node.Adopt(6);

        Assert.Equal(["5", "6"], anchor.OnBoard.Keys.Order());
    }

    [Fact]
    public void Delivery_HeldAndThenInDemand_EntersTheCache()
    {
        var anchor = Start(Library, Lone(items: 1), cached: 0);
        anchor.Request(5);
        anchor.Finish(5);

        for (var hits = 0; hits < 10; hits++)
        {
            anchor.Node.Hit(5, TimeSpan.Zero);
        }

        Assert.Equal([5], anchor.Node.Cache.ToArray());
        Assert.Equal(0, anchor.Node.Hold.Bytes);
    }

    [Fact]
    public void Uplink_Down_BacksOffWithOneProbeAndRecovers()
    {
        var anchor = Start(Library, Lone());
        anchor.Request(1);
        anchor.Request(2);
        anchor.Finish(1, FetchOutcome.LinkFailed);
        anchor.Finish(2, FetchOutcome.LinkFailed);

        foreach (var pause in (int[])[1, 2, 4, 8, 16, 30, 30])
        {
            anchor.Pass(pause - 0.001);
            Assert.Empty(anchor.Fetches);
            anchor.Pass(0.001);
            anchor.Finish(Assert.Single(anchor.Fetches).Key, FetchOutcome.LinkFailed);
            Assert.Equal(UplinkState.Down, anchor.Node.Uplink.State);
        }

        anchor.Pass(30);
        anchor.Finish(Assert.Single(anchor.Fetches).Key);
        anchor.Finish(Assert.Single(anchor.Fetches).Key);
        Assert.Equal(2, anchor.Node.Tally.ServedBy(Source.Uplink));
    }

    [Fact]
    public void Uplink_AskedToRetryLater_Waits()
    {
        var anchor = Start(Library, Lone());
        anchor.Request(1);

        anchor.Finish(1, FetchOutcome.LinkFailed, retryAfter: 120);

        anchor.Pass(119);
        Assert.Empty(anchor.Fetches);
        anchor.Pass(1);
        Assert.Single(anchor.Fetches);
    }

    [Fact]
    public void Uplink_Absent_GivesUpLongAfterTheDeadline()
    {
        var anchor = Start(Library, InFleet() with { HasUplink = false, MaxOverdue = TimeSpan.FromSeconds(100) });
        var request = anchor.Request(1, tad: 50);

        anchor.Pass(149);
        Assert.Empty(anchor.Outcomes);
        anchor.Pass(11);

        Assert.Equal(Refusal.GaveUp, anchor.OutcomeOf(request).Refusal);
    }

    [Fact]
    public void Origin_KeepsSendingAWrongBody_RequestIsToldAndEveryAttemptIsBilled()
    {
        var anchor = Start(Library, Lone());
        var request = anchor.Request(1);

        while (anchor.Outcomes.Count == 0)
        {
            anchor.Finish(1, FetchOutcome.Corrupt);
            anchor.Pass(20);
        }

        Assert.Equal((Refusal.OriginFault, 500), (anchor.OutcomeOf(request).Refusal, anchor.Node.Tally.UplinkBytes));
        Assert.Empty(anchor.Fetches);
    }

    [Fact]
    public void Store_CannotWrite_RequestIsTold()
    {
        var anchor = Start(Library, Lone());
        var request = anchor.Request(1);

        anchor.Finish(1, FetchOutcome.StoreFailed);

        Assert.Equal(Refusal.StoreFault, anchor.OutcomeOf(request).Refusal);
    }

    [Fact]
    public void Prefetch_LeavesASlotForRequests()
    {
        var anchor = new AnchorRig(Library, Lone(items: 8));
        anchor.Policy.ToPrefetch.AddRange([0, 1, 2, 3, 4]);
        anchor.Pass(0);

        anchor.Request(9);

        Assert.Equal([0, 1, 2, 9], anchor.Fetches.Keys);
    }

    [Fact]
    public void Budget_Spent_KeepsTheReserveForPinnedItemsAndSurvivesARestart()
    {
        var anchor = Start(Library, Lone() with { DailyUplinkBytes = 250, PinnedReserveBytes = 100 });
        anchor.Request(1);
        anchor.Finish(1);

        anchor = anchor.Restart(Libraries.Of(2, [.. Library.Items, Libraries.Item("alert") with { Pinned = true }]));

        Assert.Equal([10], anchor.Fetches.Keys);
        Assert.Equal(Refusal.BudgetSpent, anchor.OutcomeOf(anchor.Request(2)).Refusal);
    }

    [Fact]
    public void Budget_LongDownload_IsBilledAsItGoesAndOnlyOnce()
    {
        var anchor = Start(Library, Lone() with { DailyUplinkBytes = 200 });
        anchor.Request(1);

        anchor.Node.DownloadProgressed(1, 60);
        Assert.Equal(60, anchor.Restart().Node.Uplink.SpentToday);
        anchor.Request(2);
        anchor.Finish(1);
        anchor.Finish(2);

        Assert.Equal(200, anchor.Node.Tally.UplinkBytes);
    }

    [Fact]
    public void Budget_RenewsWithTheDateOrADayOfRunning_ButNotWithAClockThatSwings()
    {
        var today = new DateTimeOffset(2026, 12, 20, 12, 0, 0, TimeSpan.Zero);
        var anchor = Start(Library, Lone() with { DailyUplinkBytes = 100 });
        anchor.Node.SetUtc(today);
        anchor.Node.SpendUplink(100);

        anchor.Node.SetUtc(DateTimeOffset.UnixEpoch);
        anchor.Node.SetUtc(today);
        Assert.False(Affords());
        anchor.Node.SetUtc(today.AddDays(1));
        Assert.True(Affords());
        anchor.Node.SpendUplink(100);
        anchor.Pass(24 * 3600);
        Assert.True(Affords());

        bool Affords() => anchor.Node.Uplink.Affords(100, pinned: false, anchor.Node.Now);
    }
}
