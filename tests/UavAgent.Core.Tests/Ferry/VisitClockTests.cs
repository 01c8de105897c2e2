using UavAgent.Core.Ferry;

namespace UavAgent.Core.Tests.Ferry;

public class VisitClockTests
{
    private readonly VisitClock _clock = new();

    [Theory]
    [InlineData(0, 0)]
    [InlineData(600, 300)]
    public void SwapAt_FirstVisit_IsAtOnceOrHalfWayThroughTheMissionsHold(double hold, double expected) =>
        Assert.Equal(expected, Open("a", at: 0, hold));

    [Fact]
    public void SwapAt_LaterVisit_LeavesTwiceTheLastSwapAndAMarginBeforeTheStayEnds()
    {
        Open("a", at: 0, hold: 600);
        _clock.SwapStarted(Seconds(300));
        _clock.SwapEnded(Seconds(320));
        _clock.ContactClosed(Seconds(500));

        // The observed stay of 500 s overrules the mission: 1000 + 500 - 2 x 20 - 2% of 500.
        Assert.Equal(1450, Open("a", at: 1000, hold: 600));
    }

    [Fact]
    public void SwapAt_AfterASwapWasCutShort_StartsEarlier()
    {
        Open("a", at: 0, hold: 100);
        _clock.SwapStarted(Seconds(90));
        _clock.ContactClosed(Seconds(100));

        // 10 s were not enough, so 20 s are assumed: 1000 + 100 - 2 x 20 - 2.
        Assert.Equal(1058, Open("b", at: 1000, hold: 100));
    }

    [Fact]
    public void ContactOpened_SoonAfterADrop_IsTheSameVisit()
    {
        Open("a", at: 0, hold: 600);
        _clock.ContactClosed(Seconds(100));

        Assert.False(_clock.ContactOpened("a", Seconds(600), Seconds(129)));
        Assert.Equal((1, Seconds(300)), (_clock.Visit, _clock.SwapAt));
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    private double Open(string anchor, double at, double hold)
    {
        Assert.True(_clock.ContactOpened(anchor, Seconds(hold), Seconds(at)));
        return _clock.SwapAt.TotalSeconds;
    }
}
