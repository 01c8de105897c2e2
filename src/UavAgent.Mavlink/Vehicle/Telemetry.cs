using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Vehicle;

/// <summary>Keeps one autopilot's latest messages, and turns those that are fresh and believable into a state.</summary>
internal sealed class Telemetry
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Messages are stamped at different points of the autopilot's loop, and datagrams can overtake each other.
    /// </summary>
    private const long BootTimeSlackMs = 1000;
    private const ushort Unknown = ushort.MaxValue;
    private static readonly TimeSpan BatteryLifetime = TimeSpan.FromSeconds(15);
    private static readonly ulong Year2015 = (ulong)TimeSpan.FromDays(45 * 365.25).TotalMicroseconds;
    private static readonly ulong Year2100 = (ulong)TimeSpan.FromDays(130 * 365.25).TotalMicroseconds;

    private readonly Dictionary<Type, (IMessage Message, TimeSpan At)> _latest = [];
    private DateTimeOffset? _utcAtZero;
    private uint _bootTimeMs;

    public int Reboots { get; private set; }

    public bool IsArduPilot => Last<Heartbeat>()?.Autopilot == AutopilotKind.ArduPilot;

    public bool IsArmed => Last<Heartbeat>()?.BaseMode.HasFlag(BaseModes.Armed) == true;

    public bool KnowsFirmware => Last<AutopilotVersion>() is not null;

    public bool IsAlive(TimeSpan now) => Fresh<Heartbeat>(now) is not null;

    public void Handle(IMessage message, TimeSpan now)
    {
        switch (message)
        {
            case GlobalPositionInt position:
                WatchForReboot(position.TimeBootMs);
                break;
            case SystemTime time:
                WatchForReboot(time.TimeBootMs);
                if (time.TimeUnixUsec > Year2015 && time.TimeUnixUsec < Year2100)
                {
                    _utcAtZero = DateTimeOffset.UnixEpoch + TimeSpan.FromMicroseconds((long)time.TimeUnixUsec) - now;
                }

                break;
            case BatteryStatus { Id: > 0 }:
                return;
        }

        _latest[message.GetType()] = (message, now);
    }

    public VehicleState Snapshot(TimeSpan now)
    {
        var gps = Fresh<GpsRawInt>(now);
        var ekfHealthy = Fresh<EkfStatusReport>(now)?.Flags.HasFlag(EkfEstimates.AbsolutePosition);

        // Only ArduPilot reports on its estimator, so another autopilot is believed on its fix alone.
        var trusted = gps?.FixType >= GpsFix.Fix3D && (ekfHealthy ?? !IsArduPilot);
        return new VehicleState
        {
            LinkUp = IsAlive(now),
            Armed = IsAlive(now) && IsArmed,
            Firmware = Last<AutopilotVersion>()?.FlightSwVersion is { } packed
                ? new Version((byte)(packed >> 24), (byte)(packed >> 16), (byte)(packed >> 8))
                : null,
            Position = trusted && Fresh<GlobalPositionInt>(now) is { } position ? ToPosition(position) : null,
            Fix = gps?.FixType ?? GpsFix.NoGps,
            Satellites = Known(gps?.SatellitesVisible, byte.MaxValue),
            EkfHealthy = ekfHealthy,
            Battery = ToBattery(Fresh<BatteryStatus>(now, BatteryLifetime), Fresh<SysStatus>(now, BatteryLifetime)),
            UtcNow = _utcAtZero + now,
            Progress = Fresh<MissionCurrent>(now) is { } current
                ? new MissionProgress(current.Seq, current.MissionState, Last<MissionItemReached>()?.Seq)
                : null,
        };
    }

    private void WatchForReboot(uint bootTimeMs)
    {
        if (bootTimeMs + BootTimeSlackMs < _bootTimeMs)
        {
            Reboots++;
            foreach (var type in _latest.Keys.Where(type => type != typeof(Heartbeat)).ToList())
            {
                _latest.Remove(type);
            }
        }

        _bootTimeMs = bootTimeMs;
    }

    private T? Last<T>()
        where T : class => _latest.GetValueOrDefault(typeof(T)).Message as T;

    private T? Fresh<T>(TimeSpan now, TimeSpan? lifetime = null)
        where T : class =>
        _latest.TryGetValue(typeof(T), out var last) && now - last.At < (lifetime ?? Lifetime) ? (T)last.Message : null;

    private static VehiclePosition? ToPosition(GlobalPositionInt sent)
    {
        var (latitude, longitude) = (sent.Lat / 1e7, sent.Lon / 1e7);
        return (latitude, longitude) == (0, 0) || Math.Abs(latitude) > 90 || Math.Abs(longitude) > 180
            ? null
            : new(
                latitude, longitude, sent.Alt / 1e3, sent.RelativeAlt / 1e3, Known(sent.Hdg, Unknown) / 1e2,
                double.Hypot(sent.Vx, sent.Vy) / 1e2);
    }

    private static BatteryState? ToBattery(BatteryStatus? battery, SysStatus? system)
    {
        var packMillivolts = battery?.Voltages.Concat(battery.VoltagesExt ?? []).Where(cell => cell != Unknown).Sum(cell => cell);

        // No battery monitor reads as 0 V, which no flying vehicle has.
        var state = new BatteryState(
            Volts: (Known(packMillivolts, 0) ?? Known(Known(system?.VoltageBattery, Unknown), 0)) / 1e3,
            Amperes: (Known(battery?.CurrentBattery, -1) ?? Known(system?.CurrentBattery, -1)) / 1e2,
            Percent: Known(battery?.BatteryRemaining, -1) ?? Known(system?.BatteryRemaining, -1),
            ConsumedMilliampHours: Known(battery?.CurrentConsumed, -1),
            Celsius: Known(battery?.Temperature, short.MaxValue) / 1e2);
        return state is { Volts: null, Amperes: null, Percent: null } ? null : state;
    }

    private static int? Known(int? value, int unknown) => value == unknown ? null : value;
}
