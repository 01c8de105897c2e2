using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// What the GPS and the estimator believe, on the timeline that ArduCopter 4.5.6 shows. In seconds from boot: 6, attitude and
/// height only; 10, a receiver with no fix and, at first, coordinates far away; 20, a fix and the time; 30, the origin;
/// 42, a position estimate. When the fix is lost the position drifts, and is declared bad only after 7 seconds.
/// </summary>
internal sealed class Navigation(Airframe airframe)
{
    private const EkfEstimates WithoutPosition = (EkfEstimates)167;
    private const EkfEstimates WithPosition = (EkfEstimates)831;
    private const EkfEstimates DeadReckoning = (EkfEstimates)37;
    private const double AttitudeAt = 6;
    private const double ReceiverAt = 9.5;
    private const double ReceiverSettledAt = 10;
    private const double FixAt = 20.3;
    private const double FirstFixToOrigin = 10;
    private const double FirstFixToEstimate = 21.5;
    private const double LossToBadEstimate = 7.3;
    private const double LossToGivingUp = 15.3;
    private const double ReturnToEstimate = 0.5;
    private const double DriftMetresPerSecond = 0.1;

    private double _seconds;
    private double _withFix;
    private double _withoutFix;

    public bool GpsWorks { get; set; } = true;

    public GpsFix Fix => _seconds < ReceiverAt ? GpsFix.NoGps : _seconds >= FixAt && GpsWorks ? GpsFix.RtkFixed : GpsFix.NoFix;

    public bool HasHadFix { get; private set; }

    public bool HasOrigin { get; private set; }

    public bool HasEstimate { get; private set; }

    private bool HasHadEstimate { get; set; }

    public void Advance(double seconds)
    {
        _seconds += seconds;
        var hasFix = Fix >= GpsFix.Fix3D;
        (_withFix, _withoutFix) = hasFix ? (_withFix + seconds, 0.0) : (0.0, _withoutFix + seconds);
        HasHadFix |= hasFix;
        HasOrigin |= _withFix >= FirstFixToOrigin;
        HasEstimate = HasEstimate
            ? _withoutFix < LossToBadEstimate
            : _withFix >= (HasHadEstimate ? ReturnToEstimate : FirstFixToEstimate);
        HasHadEstimate |= HasEstimate;
    }

    public EkfStatusReport Estimates()
    {
        var flags = _seconds < AttitudeAt ? EkfEstimates.Uninitialised
            : HasEstimate ? WithPosition
            : HasHadEstimate && _withoutFix is > 0 and < LossToGivingUp ? DeadReckoning
            : WithoutPosition;
        return new(flags, 0, 0, 0, 0, 0);
    }

    public GlobalPositionInt Position()
    {
        if (!HasHadFix)
        {
            return new((uint)(_seconds * 1000), 0, 0, 0, 0, 0, 0, 0, 0);
        }

        var place = airframe.Position.Offset(_withoutFix * DriftMetresPerSecond, 0);
        return new(
            (uint)(_seconds * 1000), Coordinates.ToWire(place.Latitude), Coordinates.ToWire(place.Longitude),
            AltitudeMillimetres(), (int)(airframe.Height * 1000), (short)(airframe.Speed * Math.Cos(airframe.Heading) * 100),
            (short)(airframe.Speed * Math.Sin(airframe.Heading) * 100), (short)(airframe.Climb * -100), HeadingCentidegrees());
    }

    public GpsRawInt Receiver()
    {
        if (Fix == GpsFix.NoGps)
        {
            return new(0, Fix, 0, 0, 0, ushort.MaxValue, ushort.MaxValue, 0, 0, 0);
        }

        var place = _seconds >= ReceiverSettledAt ? airframe.Position : airframe.Position.Offset(41_000, -141_000);
        return new(
            HasHadFix ? (ulong)((_seconds - _withoutFix) * 1e6) : 0, Fix, Coordinates.ToWire(place.Latitude),
            Coordinates.ToWire(place.Longitude), AltitudeMillimetres(), Eph: 121, Epv: 200, (ushort)(airframe.Speed * 100),
            HeadingCentidegrees(), SatellitesVisible: (byte)(Fix == GpsFix.NoFix ? 3 : 10), AltitudeMillimetres(), HAcc: 300,
            VAcc: 300, VelAcc: 40);
    }

    private int AltitudeMillimetres() => (int)((VehiclePlan.GroundAltitude + airframe.Height) * 1000);

    private ushort HeadingCentidegrees() => (ushort)((double.RadiansToDegrees(airframe.Heading) + 360) % 360 * 100);
}
