using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Sitl.Vehicles;

/// <summary>Everything that an autopilot, emulated or real, needs in order to fly.</summary>
/// <param name="Mission">Item 0 is the launch site.</param>
/// <param name="Speedup">Simulated seconds per real second.</param>
/// <param name="Endurance">Simulated flight time on one battery.</param>
internal sealed record VehiclePlan(
    string Name, byte SystemId, IReadOnlyList<MissionItem> Mission, double Speedup, TimeSpan Endurance)
{
    /// <summary>Metres above sea level, the same everywhere.</summary>
    public const double GroundAltitude = 584;

    /// <summary>What ArduPilot's simulated quadcopter draws in flight.</summary>
    public const double FlightAmps = 29;

    public GeoPoint Home => Coordinates.Of(Mission[0]) ?? default;

    public double BatteryMilliampHours => Math.Ceiling(FlightAmps * 1000 * Endurance.TotalHours);
}
