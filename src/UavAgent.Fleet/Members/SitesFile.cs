using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Fleet.Members;

internal static class SitesFile
{
    private const int LongestTitle = 100;

    /// <summary>GPS alone cannot keep two vehicles apart at less than this.</summary>
    private const double LeastMetresApart = 10;

    /// <exception cref="BadInputException">With every row that is wrong.</exception>
    public static IReadOnlyList<Site> Read(string path)
    {
        using var csv =
            CsvReader.Open(path, ["name|site", "latitude|lat", "longitude|lon|lng|long"], ["altitude|alt", "elevation"]);
        List<(int Line, Site Site)> sites = [];
        foreach (var row in csv.Rows().Where(row => row.Require("name", "latitude", "longitude")))
        {
            if (sites.Count == FleetRegister.MostMembers)
            {
                csv.Reject(row.Line, $"a fleet has at most {FleetRegister.MostMembers} vehicles. Split it in two.");
                break;
            }

            if (ReadSite(row) is { } site && IsDistinct(row, site, sites))
            {
                sites.Add((row.Line, site));
            }
        }

        csv.ThrowIfInvalid();
        return sites.Count > 0
            ? sites.ConvertAll(row => row.Site)
            : throw new BadInputException($"{csv.Name}: there are no sites. Add a row for each community below the header.");
    }

    private static Site? ReadSite(CsvRow row)
    {
        var name = row.Text("name")!;
        var blanks = name.Where(letter => char.IsControl(letter) || char.IsWhiteSpace(letter)).Append(' ').ToArray();
        var title = string.Join(' ', name.Split(blanks, StringSplitOptions.RemoveEmptyEntries));
        var (latitude, longitude, height) = (row.Latitude("latitude"), row.Longitude("longitude"), row.Number("altitude"));
        var elevation = row.Number("elevation", -500, 9000);
        if (title.Length is 0 or > LongestTitle)
        {
            row.Reject("name", $"give the site a name of up to {LongestTitle} characters.");
        }

        if ((latitude, longitude) == (0, 0))
        {
            row.Reject("latitude", "an autopilot reads 0,0 as no position. Give the site's own coordinates.");
        }

        if (height is < FlightProfile.LowestHover or > FlightProfile.HighestHover)
        {
            row.Reject("altitude", $"this is how high the anchor hovers above the ground, from {FlightProfile.LowestHover} to "
                + $"{FlightProfile.HighestHover} m. Put the ground's height above the sea in a column called elevation.");
        }

        return row.IsValid ? new Site(title, latitude!.Value, longitude!.Value, height, elevation) : null;
    }

    private static bool IsDistinct(CsvRow row, Site site, List<(int Line, Site Site)> earlier)
    {
        if (earlier.Find(other => other.Site.IsCalled(site.Title)) is { Line: > 0 } namesake)
        {
            row.Reject("name", $"line {namesake.Line} has this name too. Give each site its own.");
        }
        else if (earlier.Find(other => other.Site.Position.MetresTo(site.Position) < LeastMetresApart) is { Line: > 0 } twin)
        {
            row.Reject("latitude", $"this is within {LeastMetresApart} m of the site on line {twin.Line}, so their anchors "
                + "could collide. Correct the coordinates, or keep one row.");
        }

        return row.IsValid;
    }
}
