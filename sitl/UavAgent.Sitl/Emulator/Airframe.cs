using UavAgent.Core.Fleet;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// A point that moves at ArduCopter's default speeds. It stops at every waypoint; the acceleration is fitted so that legs take
/// as long as in a recorded flight, where corners are rounded but jerk is limited.
/// </summary>
internal sealed class Airframe(GeoPoint home)
{
    public const double DefaultSpeed = 10;

    private const double Acceleration = 1.6;
    private const double ClimbRate = 2;
    private const double SinkRate = 1.5;
    private const double TouchdownRate = 0.5;
    private const double TouchdownHeight = 10;
    private const double SecondsToDetectLanding = 2.25;

    private double _secondsDown;

    public GeoPoint Position { get; private set; } = home;

    /// <summary>Metres above the launch site.</summary>
    public double Height { get; private set; }

    public bool IsOnGround => Height < 1e-6;

    public double CruiseSpeed { get; set; } = DefaultSpeed;

    public double Speed { get; private set; }

    /// <summary>Metres a second, upwards.</summary>
    public double Climb { get; private set; }

    /// <summary>Radians from north, clockwise.</summary>
    public double Heading { get; private set; }

    /// <summary>The length of a leg that takes this long, from rest to rest.</summary>
    public static double MetresIn(TimeSpan time) => time.TotalSeconds > 2 * DefaultSpeed / Acceleration
        ? DefaultSpeed * (time.TotalSeconds - (DefaultSpeed / Acceleration))
        : Acceleration * time.TotalSeconds * time.TotalSeconds / 4;

    /// <returns>Whether it is there.</returns>
    public bool FlyTowards(GeoPoint target, double height, double seconds)
    {
        var sink = Height > TouchdownHeight || height > 0 ? SinkRate : TouchdownRate;
        var rise = Math.Clamp(height - Height, -sink * seconds, ClimbRate * seconds);
        (Height, Climb) = (Height + rise, rise / seconds);

        var distance = Position.MetresTo(target);
        Speed = Math.Min(Math.Min(CruiseSpeed, Speed + (Acceleration * seconds)), Math.Sqrt(2 * Acceleration * distance));
        if (distance <= Speed * seconds)
        {
            (Position, Speed) = (target, 0);
            return Math.Abs(height - Height) < 1e-6;
        }

        var east =
            Math.IEEERemainder(target.Longitude - Position.Longitude, 360) * Math.Cos(double.DegreesToRadians(Position.Latitude));
        Heading = Math.Atan2(east, target.Latitude - Position.Latitude);
        Position = Position.Offset(Speed * seconds * Math.Cos(Heading), Speed * seconds * Math.Sin(Heading));
        return false;
    }

    /// <summary>Brakes and comes down.</summary>
    /// <returns>Whether it has been on the ground for long enough to be sure of it.</returns>
    public bool Descend(double seconds)
    {
        var braking = Speed * Speed / (2 * Acceleration);
        var isDown = FlyTowards(Position.Offset(braking * Math.Cos(Heading), braking * Math.Sin(Heading)), 0, seconds);
        _secondsDown = isDown ? _secondsDown + seconds : 0;
        return _secondsDown >= SecondsToDetectLanding;
    }

    public void Rest() => (Speed, Climb) = (0, 0);
}
