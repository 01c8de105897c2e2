using Microsoft.Extensions.Time.Testing;
using UavAgent.Sitl.Links;

namespace UavAgent.Sitl.Tests.Links;

public sealed class ThrottleTests
{
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public void Reserve_BackToBack_QueuesAtTheRate()
    {
        var throttle = new Throttle(1000, _time);

        Assert.Equal(TimeSpan.FromSeconds(0.5), throttle.Reserve(500));
        Assert.Equal(TimeSpan.FromSeconds(2.5), throttle.Reserve(2000));
        _time.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(TimeSpan.FromSeconds(1.5), throttle.Reserve(1000));
    }

    [Fact]
    public void Reserve_AfterAnIdleHour_HasSavedNothingUp()
    {
        var throttle = new Throttle(1000, _time);
        _time.Advance(TimeSpan.FromHours(1));

        Assert.InRange(throttle.Reserve(1000).TotalSeconds, 0.95, 1);
    }
}
