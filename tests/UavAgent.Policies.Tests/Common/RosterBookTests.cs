using UavAgent.Policies.Common;
using UavAgent.Policies.Tests.Support;

namespace UavAgent.Policies.Tests.Common;

/// <summary>Ferries come every 100 s and stay 60 s. Lower items are worth more.</summary>
public sealed class RosterBookTests
{
    private readonly FakeAnchor _anchor = new FakeAnchor(8, 8).WithRegularFerries().Holding(0, 1, 2, 3, 4, 5, 6, 7);

    // A request can meet two ferries that are less than 60 s + TAD apart.
    [Theory]
    [InlineData(1000, 30, "01 01 01 01")]
    [InlineData(1000, 90, "01 23 01 23")]
    [InlineData(1000, 190, "01 23 45 01")]
    [InlineData(50, 190, "01 01 01 01")]
    [InlineData(150, 190, "01 23 45 01")]
    public void Plan_ForFerriesInTurn_RotatesRostersThatAreSeldomAskedFor(double requestInterval, double tad, string rosters)
    {
        var book = Book(requestInterval, tad);

        Assert.Equal(
            rosters, string.Join(' ', "fghf".Select(ferry => string.Concat(_anchor.Visit(book.Plan, $"{ferry}", room: 2)))));
    }

    [Fact]
    public void Plan_ForAGroup_GivesConsecutiveRostersLessWhatTheNextAnchorHolds()
    {
        var book = Book(requestInterval: 1, tad: 30);
        _anchor.Hear("b", holdings: [1]);
        _anchor.Arrive("f", "pair");
        _anchor.Arrive("g", "pair");

        Assert.Equal([0, 2], _anchor.Load(book.Plan, "f", room: 2, "pair"));
        Assert.Equal([3, 4], _anchor.Load(book.Plan, "g", room: 2, "pair"));
        Assert.Equal([0, 2], _anchor.Load(book.Plan, "f", room: 2, "pair"));
    }

    [Fact]
    public void Plan_WhenRostersRunOut_StillFillsTheFerry()
    {
        var book = Book(requestInterval: 1000, tad: 90);
        _anchor.Visit(book.Plan, "f", room: 6);

        Assert.Equal([6, 7, 0, 1], _anchor.Visit(book.Plan, "g", room: 4));
    }

    private RosterBook Book(double requestInterval, double tad) =>
        new(_anchor, item => -item, _ => new ItemDemand(requestInterval, tad));
}
