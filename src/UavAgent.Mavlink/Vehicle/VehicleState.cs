using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Mavlink.Vehicle;

/// <summary>
/// What is known of the vehicle at one moment. Null means unknown: never reported, out of date or not to be trusted.
/// </summary>
internal sealed record VehicleState
{
    /// <summary>The autopilot's heartbeat is arriving.</summary>
    public bool LinkUp { get; init; }

    /// <summary>What is wrong with the link and what to do about it, or null when nothing is.</summary>
    public string? Problem { get; init; }

    /// <summary>The autopilot that we follow. It stays known while the link is down.</summary>
    public MavlinkAddress? Autopilot { get; init; }

    public Version? Firmware { get; init; }

    public bool Armed { get; init; }

    /// <summary>Present only while the GPS has a 3D fix and the estimator vouches for its position.</summary>
    public VehiclePosition? Position { get; init; }

    public GpsFix Fix { get; init; }

    public bool HasFix => Fix >= GpsFix.Fix3D;

    public int? Satellites { get; init; }

    /// <summary>The estimator has an absolute horizontal position.</summary>
    public bool? EkfHealthy { get; init; }

    public BatteryState? Battery { get; init; }

    /// <summary>The autopilot's UTC, carried forward on the monotonic clock. It outlasts the fix and the link.</summary>
    public DateTimeOffset? UtcNow { get; init; }

    public MissionProgress? Progress { get; init; }

    /// <summary>The last whole download. It stays the same object until the route changes, and outlasts the link.</summary>
    public Mission? Mission { get; init; }

    public LinkCounters Counters { get; init; } = new();
}

/// <param name="AltitudeMetres">Above mean sea level.</param>
/// <param name="HeightMetres">Above home.</param>
internal sealed record VehiclePosition(
    double Latitude, double Longitude, double AltitudeMetres, double HeightMetres, double? HeadingDegrees,
    double GroundSpeedMetresPerSecond);

internal sealed record BatteryState(double? Volts, double? Amperes, int? Percent, int? ConsumedMilliampHours, double? Celsius);

/// <param name="CurrentSeq">The item being flown to or held at. It goes backwards at a jump, and to 0 on completion.</param>
/// <param name="LastReachedSeq">The last item that was finished, with its hold.</param>
internal sealed record MissionProgress(int CurrentSeq, MissionState State, int? LastReachedSeq);

/// <summary>Totals since the start.</summary>
internal sealed record LinkCounters
{
    public long BytesReceived { get; init; }

    /// <summary>Sound frames of the messages that we know, from any sender.</summary>
    public long FramesReceived { get; init; }

    public long FramesSent { get; init; }

    /// <summary>Frames ignored because their signature was missing, wrong or stale.</summary>
    public long FramesRejected { get; init; }

    /// <summary>Times that the link was opened: one more than the reconnections.</summary>
    public int Connections { get; init; }

    public int Reboots { get; init; }

    public int RateRequests { get; init; }

    public int MissionDownloads { get; init; }

    public int StatusTextsDropped { get; init; }
}
