using UavAgent.Core.Fleet;
using UavAgent.Fleet.Members;

namespace UavAgent.Fleet.Tests.Support;

internal static class Fleets
{
    public static GeoPoint Centre { get; } = new(-35.36, 149.16);

    /// <summary>The corners of a square of 1 km, listed across its diagonals.</summary>
    public static Site[] Square { get; } = [At("a", 0, 0), At("c", 1000, 1000), At("b", 1000, 0), At("d", 0, 1000)];

    public static Site At(string title, double north, double east) =>
        new(title, Centre.Offset(north, east).Latitude, Centre.Offset(north, east).Longitude);

    public static FleetRegister Of(IReadOnlyList<Site> sites, int ferries) => new FleetRegister().Describe(sites, ferries);

    public static FleetFolder Init(TempFolder folder, IReadOnlyList<Site> sites = null, int ferries = 2)
    {
        var fleet = new FleetFolder(folder["fleet"]);
        fleet.Change(register => register.Describe(sites ?? Square, ferries));
        return fleet;
    }

    public static Dictionary<string, string> FilesIn(string folder, string pattern = "*") =>
        Directory.EnumerateFiles(folder, pattern, SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllText);
}
