using UavAgent.Core.Fleet;
using UavAgent.Input;

namespace UavAgent.Configuration;

/// <summary>Reads the <c>fleet</c> section, which is the same on every node.</summary>
internal static class FleetReader
{
    public const string NameRule = "Use 1 to 32 ASCII letters, digits, - and _.";

    public static FleetPlan Read(SettingsSection fleet)
    {
        if (fleet.Integer("format", FleetPlan.FormatVersion, min: 1) is > FleetPlan.FormatVersion and var format)
        {
            fleet.Reject(
                "format",
                $"This release reads fleet formats up to {FleetPlan.FormatVersion}, not {format}. Install a newer release.");
        }

        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var sections = fleet.Sections("anchors");
        var anchors = sections.Select(anchor => ReadAnchor(anchor, names)).ToList();
        List<string> anchorNames = [.. anchors.Select(anchor => anchor.Name)];
        foreach (var (section, anchor) in sections.Zip(anchors))
        {
            RejectStrangers(section, "neighbours", anchor.Neighbours ?? [], anchorNames);
        }

        var ferries = fleet.Sections("ferries").Select(ferry => ReadFerry(ferry, names, anchorNames)).ToList();
        if (anchors.Count == 0)
        {
            fleet.Reject(
                "anchors", "A fleet needs at least one anchor. List each with its name, latitude, longitude and address.");
        }

        if (anchors.Count + ferries.Count > FleetPlan.MaxNodes)
        {
            fleet.Reject("", $"A fleet has at most {FleetPlan.MaxNodes} nodes. Split it in two.");
        }

        return new FleetPlan(anchors, ferries, fleet.Number("radioRangeMetres", 300, min: 1, max: 100_000));
    }

    private static AnchorSite ReadAnchor(SettingsSection anchor, HashSet<string> names)
    {
        var name = ReadName(anchor, names);
        var position = new GeoPoint(ReadDegrees(anchor, "latitude", 90), ReadDegrees(anchor, "longitude", 180));
        if (!anchor.Has("address"))
        {
            anchor.Reject("address", "It is missing. Give the HOST:PORT at which ferries reach this anchor's broker.");
        }

        return new AnchorSite(name, position, anchor.OptionalHostPort("address")?.ToString() ?? "")
        {
            Neighbours = anchor.Has("neighbours") ? anchor.Texts("neighbours") : null,
            MeshAddress = anchor.OptionalHostPort("meshAddress")?.ToString(),
        };
    }

    private static FerryPlan ReadFerry(SettingsSection ferry, HashSet<string> names, List<string> anchors)
    {
        var (name, route, group) = (ReadName(ferry, names), ferry.Texts("route"), ferry.Text("group"));
        RejectStrangers(ferry, "route", route, anchors);
        if (group is not null && !FleetPlan.IsValidName(group))
        {
            ferry.Reject("group", $"{Spelling.Quote(group)} is not a valid name. {NameRule}");
        }

        return new FerryPlan(name, route.Count > 0 ? route : anchors, group);
    }

    private static void RejectStrangers(SettingsSection node, string key, IReadOnlyList<string> named, List<string> anchors)
    {
        foreach (var stranger in named.Except(anchors))
        {
            node.Reject(key, $"{Spelling.Quote(stranger)} is not one of fleet.anchors.{Spelling.Suggest(stranger, anchors)}");
        }
    }

    private static string ReadName(SettingsSection node, HashSet<string> taken)
    {
        var name = node.RequiredText("name", NameRule);
        if (node.Has("name") && !FleetPlan.IsValidName(name))
        {
            node.Reject("name", $"{Spelling.Quote(name)} is not a valid name. {NameRule}");
        }
        else if (node.Has("name") && !taken.Add(name))
        {
            node.Reject("name", $"Another node is called {Spelling.Quote(name)}. Give each its own name.");
        }

        return name;
    }

    private static double ReadDegrees(SettingsSection anchor, string key, double limit)
    {
        if (!anchor.Has(key))
        {
            anchor.Reject(key, "It is missing. Give it in decimal degrees, negative for south and west.");
        }

        return anchor.Number(key, 0, -limit, limit);
    }
}
