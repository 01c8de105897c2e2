using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;
using static UavAgent.Core.Tests.Support.AnchorRig;
using static UavAgent.Core.Tests.Support.Libraries;

namespace UavAgent.Core.Tests.Anchor;

public class SnapshotTests
{
    private static readonly Catalog First = Of(1, Item("map"), Item("weather"), Item("shelters"), Item("guide"));
    private static readonly DateTimeOffset Noon = new(2026, 12, 20, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Restart_KeepsCacheModelCountersAndWhatIsLeftOfEachDeadline()
    {
        var anchor = Start(First, InFleet(), 0, 1);
        anchor.Request(0);
        var waiting = anchor.Request(2, tad: 100);
        anchor.Pass(40);

        anchor = anchor.Restart();

        Assert.Equal([0, 1], anchor.Node.Holdings.ToArray());
        Assert.Equal([21, 10, 1, 0], anchor.Policy.Counts);
        Assert.Equal(1, anchor.Node.Tally.Available);
        anchor.Pass(59.9);
        Assert.Empty(anchor.Fetches);
        anchor.Pass(0.1);
        anchor.Finish(2);
        Assert.Equal(TimeSpan.FromSeconds(100), anchor.OutcomeOf(waiting).Delay);
    }

    [Fact]
    public void Restart_KeepsAnUncollectedDeliveryWithItsSource()
    {
        var anchor = Start(First, Lone(), 0, 1);
        var request = anchor.Request(3);
        anchor.Finish(3);

        anchor = anchor.Restart();

        var open = Assert.Single(anchor.Node.OpenRequests());
        Assert.Equal((request, "guide", Source.Uplink), (open.Request, open.Item.Id, open.Source));
        Assert.True(anchor.Has(3));
    }

    [Fact]
    public void Restart_WithLessCapacity_KeepsTheBest()
    {
        var anchor = Start(First, Lone(items: 3), 2, 0, 1).Restart(settings: Lone(items: 1));

        Assert.Equal(["shelters"], anchor.OnBoard.Keys);
    }

    [Fact]
    public void Restart_WithAnotherPolicy_KeepsTheCacheAndLearnsAfresh()
    {
        var before = Start(First, Lone(), 0, 1);
        var after = new AnchorNode(Lone(), First, CountingPolicy.Factory with { Name = "other" }, before);

        after.Restore(before.Node.Save(), TimeSpan.Zero, _ => true);

        Assert.Equal([0, 1], after.Holdings.ToArray());
        Assert.All(((CountingPolicy)after.Policy).Counts, count => Assert.Equal(0, count));
    }

    [Fact]
    public void NewCatalog_NewVersionInheritsPopularity_AndTheOldOneServesUntilItArrives()
    {
        var anchor = Start(First, InFleet(), 1).Restart(Of(2, Item("weather", 300, version: 2), Item("map")));

        var request = anchor.Request(0, tad: 60);
        Assert.Equal(Source.Cache, anchor.OutcomeOf(request).Source);
        Assert.Equal(First[1].Hash, anchor.OnBoard["weather"].Hash);
        Assert.Empty(anchor.Node.Holdings.ToArray());
        anchor.Pass(60);
        anchor.Finish(0);

        Assert.True(anchor.Has(0));
        Assert.Equal((11, 300), (anchor.Policy.Counts[0], anchor.Node.Cache.Bytes));
    }

    [Fact]
    public void NewCatalog_OthersAreNoLongerTakenToHoldAnItemThatChanged()
    {
        var ferry = new FerryRig(First, Capacity.Items(0));
        Link.Visit(ferry, Start(First, InFleet(), 0, 1));

        ferry = ferry.Restart(Of(2, Item("weather", version: 2), Item("map")), Capacity.Items(0));

        Assert.Equal([1], ferry.Node.Reports.Find("a").Report.Holdings.ToArray());
    }

    [Fact]
    public void NewCatalog_WithdrawsAnItem_ItsCopyGoesAndItsRequestsEnd()
    {
        var anchor = Start(First, InFleet(), 0);
        var request = anchor.Request(1, tad: 60);

        anchor = anchor.Restart(Of(2, Item("guide")));

        Assert.Equal(Refusal.Withdrawn, anchor.OutcomeOf(request).Refusal);
        Assert.Empty(anchor.OnBoard);
        Assert.Equal(1, anchor.Node.Tally.ItemsWithdrawn);
    }

    [Fact]
    public void Expiry_DropsTheCopyEndsItsRequestsAndIsCounted()
    {
        var anchor = Start(Of(1, Item("old") with { Expires = Noon }, Item("older") with { Expires = Noon }), InFleet(), 0);
        var waiting = anchor.Request(1, tad: 60);

        anchor.Node.SetUtc(Noon.AddTicks(-1));
        Assert.True(anchor.Has(0));
        anchor.Node.SetUtc(Noon);

        Assert.Empty(anchor.OnBoard);
        Assert.Equal(1, anchor.Node.Tally.ItemsWithdrawn);
        Assert.All([waiting, anchor.Request(0)], request => Assert.Equal(Refusal.Withdrawn, anchor.OutcomeOf(request).Refusal));
    }

    [Fact]
    public void Pinned_IsFetchedUnasked_DisplacesAnything_AndIsFetchedAgainIfDamaged()
    {
        var anchor = Start(Of(1, Item("map"), Item("alert") with { Pinned = true }), InFleet(items: 1), 0);

        anchor.Finish(1);
        Assert.Equal(["alert"], anchor.OnBoard.Keys);
        anchor.Node.BodyLost(1);

        Assert.Equal([1], anchor.Fetches.Keys);
    }

    [Fact]
    public void Restore_NewerFormat_IsRefusedWithTheRemedy()
    {
        var snapshot = Start(First, Lone()).Node.Save();
        snapshot[0]++;

        var error = Assert.Throws<RunFailedException>(
            () => new AnchorRig(First, Lone()).Node.Restore(snapshot, TimeSpan.Zero, _ => true));

        Assert.Contains("newer release", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Restore_CutShortAnywhere_IsInvalidData()
    {
        var anchor = Start(First, InFleet(), 0, 1);
        anchor.Request(2, tad: 60);
        var snapshot = anchor.Node.Save();

        for (var length = 0; length < snapshot.Length; length++)
        {
            Assert.Throws<InvalidDataException>(
                () => new AnchorRig(First, InFleet()).Node.Restore(snapshot[..length], TimeSpan.Zero, _ => true));
        }
    }
}
