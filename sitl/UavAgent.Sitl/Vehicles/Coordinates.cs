using UavAgent.Core.Fleet;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Sitl.Vehicles;

/// <summary>Between the fleet's places and MAVLink's, which are in 1e-7 degrees.</summary>
internal static class Coordinates
{
    /// <returns>Null for an item that means "wherever the vehicle is".</returns>
    public static GeoPoint? Of(MissionItem item) => item.HasPosition ? new GeoPoint(item.Latitude, item.Longitude) : null;

    public static GeoPoint FromWire(int latitude, int longitude) => new(latitude / 1e7, longitude / 1e7);

    public static int ToWire(double degrees) => (int)Math.Round(degrees * 1e7);
}
