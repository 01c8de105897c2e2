using UavAgent.Core.Fleet;
using UavAgent.Web.Admin;

namespace UavAgent.Web.Tests.Admin;

public class HistoryTests
{
    private readonly History _history = new();

    [Fact]
    public void Add_ForAWeek_KeepsTheLastDayInBoundedSpaceAndLosesNoRequest()
    {
        const int Week = 7 * 86_400;
        for (var second = 0; second <= Week; second += 2)
        {
            _history.Add(TimeSpan.FromSeconds(second), [Statuses.Of("a", requests: second)]);
        }

        var points = _history.Read(TimeSpan.FromSeconds(Week));

        Assert.Equal(History.MaxPoints + 1, points.Count);
        Assert.InRange(points[0].AgeSeconds, 0.99 * 86_400, 1.01 * 86_400);
        Assert.All(points, point => Assert.Equal(Week - point.AgeSeconds, point.Requests));
    }

    [Fact]
    public void Add_NodeJoinsWithAPastOrFallsBackToASnapshot_CountsOnlyGrowth()
    {
        _history.Add(TimeSpan.Zero, [Statuses.Of("a", 100)]);
        _history.Add(TimeSpan.FromSeconds(2), [Statuses.Of("a", 103), Statuses.Of("b", 5000)]);
        _history.Add(TimeSpan.FromSeconds(4), [Statuses.Of("a", 90), Statuses.Of("b", 5001)]);
        _history.Add(TimeSpan.FromSeconds(6), [Statuses.Of("a", 92), Statuses.Of("b", 5001)]);

        Assert.Equal([0, 3, 4, 6, 6], _history.Read(TimeSpan.FromSeconds(6)).Select(point => point.Requests));
    }

    [Fact]
    public void Add_BothEndsOfAContact_CountsItsBytesOnce()
    {
        var (anchor, ferry) = (Statuses.Of("a"), Statuses.Of("f", role: NodeRole.Ferry));
        _history.Add(TimeSpan.Zero, [anchor, ferry]);

        _history.Add(TimeSpan.FromSeconds(2),
            [anchor with { Peers = new([], 70, 30, 0) }, ferry with { Peers = new([], 30, 70, 0) }]);

        Assert.Equal(100, _history.Read(TimeSpan.FromSeconds(2))[^1].PeerBytes);
    }
}
