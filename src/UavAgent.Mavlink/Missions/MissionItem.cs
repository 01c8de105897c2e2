using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Missions;

/// <summary>
/// One row of a mission; its sequence number is its index. Outside the global frames, latitude and longitude hold the
/// command's fifth and sixth parameters.
/// </summary>
internal sealed record MissionItem(
    MavCommand Command, double Latitude = 0, double Longitude = 0, float Altitude = 0,
    float Param1 = 0, float Param2 = 0, float Param3 = 0, float Param4 = 0,
    CoordinateFrame Frame = CoordinateFrame.GlobalRelativeAltitude, bool AutoContinue = true)
{
    /// <summary>A jump's repeat count that never runs out.</summary>
    public const int Forever = -1;

    public bool IsGlobal => IsGlobalFrame(Frame);

    /// <summary>0,0 is how a mission says "wherever the vehicle is".</summary>
    public bool HasPosition =>
        IsGlobal && (Latitude, Longitude) != (0, 0) && Math.Abs(Latitude) <= 90 && Math.Abs(Longitude) <= 180;

    public static MissionItem Home(double latitude, double longitude, float altitudeAboveSea = 0) =>
        new(MavCommand.Waypoint, latitude, longitude, altitudeAboveSea, Frame: CoordinateFrame.Global);

    public static MissionItem Jump(int toSeq, int repeats) => new(MavCommand.DoJump, Param1: toSeq, Param2: repeats);

    public static MissionItem From(MissionItemInt item) => new(
        item.Command, item.X / Scale(item.Frame), item.Y / Scale(item.Frame), item.Z,
        item.Param1, item.Param2, item.Param3, item.Param4, item.Frame, item.Autocontinue != 0);

    public MissionItemInt ToMessage(MavlinkAddress target, int seq) => new(
        target.System, target.Component, (ushort)seq, Frame, Command, Current: 0, AutoContinue ? (byte)1 : (byte)0,
        Param1, Param2, Param3, Param4, (int)Math.Round(Latitude * Scale(Frame)), (int)Math.Round(Longitude * Scale(Frame)),
        Altitude);

    private static bool IsGlobalFrame(CoordinateFrame frame) => frame
        is CoordinateFrame.Global or CoordinateFrame.GlobalInt
        or CoordinateFrame.GlobalRelativeAltitude or CoordinateFrame.GlobalRelativeAltitudeInt
        or CoordinateFrame.GlobalTerrainAltitude or CoordinateFrame.GlobalTerrainAltitudeInt;

    private static double Scale(CoordinateFrame frame) => IsGlobalFrame(frame) ? 1e7 : frame == CoordinateFrame.Mission ? 1 : 1e4;
}
