using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Policies.Plus;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Plus;

/// <summary>Ferries come every 100 s, stay 60 s, and go on to b and c. Lower items are asked for a little more often.</summary>
public sealed class LoadPlannerTests
{
    private readonly FakeAnchor _anchor = new FakeAnchor(8, 8).WithRegularFerries().Holding(0, 1, 2, 3, 4, 5, 6, 7);
    private readonly LoadPlanner _planner;

    public LoadPlannerTests() => _planner = new LoadPlanner(_anchor, answersWants: true);

    // The ferry that arrives now reaches c in 200 s.
    [Theory]
    [InlineData(201, 7)]
    [InlineData(199, 0)]
    public void Plan_WithAWant_TakesItOnlyIfItArrivesInTime(double within, int loaded)
    {
        _anchor.Hear("c", wants: [new Want(7, 1, Given.Seconds(within))]);

        Assert.Equal([loaded], Visit("f", room: 1));
    }

    [Fact]
    public void Plan_ForAWantBeingAnswered_SendsItAgainOnlyIfItOutlivesTheFerry()
    {
        Want[] wants = [new Want(7, 1, Given.Seconds(5000))];
        _anchor.Hear("c", wants: wants);

        Assert.Equal([7], Visit("f", room: 1));
        Assert.Equal([0], Visit("g", room: 1));
        Assert.DoesNotContain(7, Visit("h", room: 1));
        _anchor.Hear("c", wants: wants);
        Assert.Equal([7], Visit("f", room: 1));
    }

    [Fact]
    public void Plan_WithTooLittleRoom_LeavesTheWantThatANearerAnchorCanAnswer()
    {
        _anchor.Hear("b", holdings: [6]);
        _anchor.Hear("c", wants: [new Want(6, 2, Given.Seconds(5000)), new Want(7, 1, Given.Seconds(5000))]);

        Assert.Equal([7], Visit("f", room: 1));
        Assert.Equal([6], Visit("g", room: 1));
    }

    // A ferry covers 60 + 130 s of requests. The one behind it would add only 100 s with the same items.
    [Fact]
    public void Plan_ForFerriesCloseBehindEachOther_AlternatesLoads() =>
        Assert.Equal("01 23 01", string.Join(' ', "fgh".Select(ferry => string.Concat(Visit($"{ferry}", room: 2)))));

    private int[] Visit(string ferry, int room) => _anchor.Visit(Plan, ferry, room);

    private void Plan(FerryLoad load) => _planner.Plan(load, item => new Prospect((100 - item) * 1e-7, Tad: 130, Worth: 1, 0, 0));
}
