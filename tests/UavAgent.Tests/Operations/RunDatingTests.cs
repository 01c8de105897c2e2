using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Operations;

namespace UavAgent.Tests.Operations;

public class RunDatingTests
{
    private static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset Unset = DateTimeOffset.UnixEpoch;

    [Fact]
    public void Date_SystemClockIsSetLate_DatesTheEntriesBeforeItToo()
    {
        var run = Run("a",
            Clock(0, Unset), Clock(10, Noon.AddDays(-9)), Clock(100, Noon.AddSeconds(100)), Clock(110, Noon.AddYears(900)));

        RunDating.Date([run]);

        Assert.Equal((Noon, ClockSource.System), (run.Began, run.Clock));
    }

    [Fact]
    public void Date_OneGpsReadingIsWrong_TheOthersOutvoteItAndTheSystemClock()
    {
        var stale = Noon.AddDays(-3);
        var run = Run("a", Clock(0, stale, Noon), Clock(30, stale, Noon.AddSeconds(30)), Clock(60, stale, Noon.AddYears(19)));

        RunDating.Date([run]);

        Assert.Equal((Noon, ClockSource.Gps), (run.Began, run.Clock));
    }

    [Fact]
    public void Date_GpsTimeRunsFastAsInASimulator_UsesTheSystemClock()
    {
        var run = Run("a",
            [.. Enumerable.Range(0, 5).Select(n => Clock(2 * n, Noon.AddSeconds(2 * n), Noon.AddSeconds(20 * n)))]);

        RunDating.Date([run]);

        Assert.Equal((Noon, ClockSource.System), (run.Began, run.Clock));
    }

    [Fact]
    public void Date_OnlyOneAnchorHasGps_TheFerryCarriesItsTimeToTheOthers()
    {
        var withGps = Run("a", Clock(0, Unset, Noon), Visit(100, 7));
        var ferry = Run("f", Clock(0, Unset), Visit(40, 7), Visit(340, 8));
        var behind = Run("b", Clock(0, Noon.AddDays(-3)), Visit(1000, 8));

        RunDating.Date([behind, ferry, withGps]);

        Assert.Equal((Noon.AddSeconds(60), ClockSource.Contact), (ferry.Began, ferry.Clock));
        Assert.Equal((Noon.AddSeconds(-600), ClockSource.Contact), (behind.Began, behind.Clock));
    }

    [Fact]
    public void Date_NoClockAndNoContact_FollowsTheNodesLastRunAndSaysThatItIsAssumed()
    {
        var (before, after) = (Run("a", Clock(500, Noon.AddSeconds(500))), Run("a", Clock(0, Unset)));

        RunDating.Date([before, after]);

        Assert.Equal((Noon.AddSeconds(500), ClockSource.Assumed), (after.Began, after.Clock));
    }

    private static NodeRun Run(string node, params JournalEntry[] entries) =>
        new(new RunEntry(1, "run", node, NodeRole.Anchor, "lru", Capacity.Items(1), [], 0), entries);

    private static ClockEntry Clock(int second, DateTimeOffset system, DateTimeOffset? gps = null) =>
        new(system, gps) { Milliseconds = 1000 * second };

    private static VisitEntry Visit(int second, long number) => new("f", number) { Milliseconds = 1000 * second };
}
