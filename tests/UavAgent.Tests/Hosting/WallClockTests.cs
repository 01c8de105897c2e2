using Microsoft.Extensions.Time.Testing;
using UavAgent.Hosting;

namespace UavAgent.Tests.Hosting;

public class WallClockTests
{
    private static readonly DateTimeOffset Published = new(2026, 12, 1, 0, 0, 0, TimeSpan.Zero), Today = Published.AddDays(19);

    [Fact]
    public void Read_BoardBootedIn1970_HasNoDateUntilGpsGivesOne()
    {
        var clock = new WallClock(new FakeTimeProvider(DateTimeOffset.UnixEpoch));

        clock.Read(gps: null, Published);
        Assert.Null(clock.UtcNow);
        clock.Read(Today, Published);

        Assert.Equal(Today, clock.UtcNow);
    }

    [Theory]
    [InlineData(-30)]
    [InlineData(30)]
    public void Read_ClocksJumpByDecades_CarriesTheLastGoodReadingForward(int years)
    {
        var time = new FakeTimeProvider(Today.AddYears(years));
        var clock = new WallClock(time);
        clock.Read(Today, Published);
        time.Advance(TimeSpan.FromHours(1));

        clock.Read(Today.AddYears(years), Published);

        Assert.Equal(Today.AddHours(1), clock.UtcNow);
    }
}
