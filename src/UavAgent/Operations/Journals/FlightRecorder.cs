using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Operations;

/// <summary>Journals the position and the wall clocks: when they change, and now and then when they do not.</summary>
/// <param name="vehicle">Gives null with no flight controller.</param>
internal sealed class FlightRecorder(Journal journal, Func<VehicleState?> vehicle, TimeProvider time)
{
    private const double StepMetres = 5;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Jump = TimeSpan.FromSeconds(2);

    private (long At, ClockEntry Entry)? _clock;
    private (long At, PositionEntry Entry)? _position;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(Interval, time);
        do
        {
            Record();
        }
        while (await timer.WaitForNextTickAsync(cancellation));
    }

    public void Record()
    {
        var state = vehicle();
        RecordClock(new ClockEntry(time.GetUtcNow(), state?.UtcNow));
        if (state?.Position is { } at)
        {
            RecordPosition(new PositionEntry(at.Latitude, at.Longitude, Math.Round(at.HeightMetres, 1), state.Battery?.Percent));
        }
    }

    private static bool RanSteadily(DateTimeOffset? before, DateTimeOffset? now, TimeSpan passed) =>
        now - before is { } counted ? (counted - passed).Duration() < Jump : before == now;

    private static double MetresBetween(PositionEntry one, PositionEntry other) => double.Hypot(
        new GeoPoint(one.Latitude, one.Longitude).MetresTo(new GeoPoint(other.Latitude, other.Longitude)),
        one.Height - other.Height);

    private void RecordClock(ClockEntry now)
    {
        if (_clock is not var (at, last) || time.GetElapsedTime(at) is var passed
            && (passed >= LongestPause || !RanSteadily(last.System, now.System, passed)
                || !RanSteadily(last.Gps, now.Gps, passed)))
        {
            _clock = (time.GetTimestamp(), now);
            journal.Add(now);
        }
    }

    private void RecordPosition(PositionEntry now)
    {
        if (_position is not var (at, last) || time.GetElapsedTime(at) >= LongestPause || MetresBetween(last, now) >= StepMetres)
        {
            _position = (time.GetTimestamp(), now);
            journal.Add(now);
        }
    }
}
