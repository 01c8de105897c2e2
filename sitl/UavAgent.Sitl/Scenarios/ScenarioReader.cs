using System.Text.Json.Nodes;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Input;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Sitl.Scenarios;

/// <summary>
/// Reads a scenario, and reports all its mistakes at once. The defaults here are the built-in default scenario.
/// </summary>
internal static class ScenarioReader
{
    public const string DefaultName = "default";

    private const int MostOfEachRole = 16;
    private const double LongestSeconds = 30 * 86_400;
    private const long LargestGeneratedLibrary = 4_000_000_000;

    public static IEnumerable<string> BuiltInNames =>
        Resources.Names.Where(name => name.EndsWith(".json", StringComparison.Ordinal)).Select(name => name[..^".json".Length]);

    /// <param name="source">A file, or else a built-in name.</param>
    /// <param name="overrides">Values from the command line, which replace the scenario's own.</param>
    /// <exception cref="BadInputException">With every mistake.</exception>
    public static Scenario Load(string source, Action<Settings>? overrides = null)
    {
        var settings = File.Exists(source) ? Settings.Load(source)
            : BuiltInNames.Contains(source) ? Settings.Parse(Resources.Text($"{source}.json"), source)
            : throw new BadInputException(
                $"{Spelling.Quote(source)} is neither a file nor a built-in scenario.{Spelling.Suggest(source, BuiltInNames)} "
                + $"The built-in ones are {string.Join(", ", BuiltInNames)}.");
        overrides?.Invoke(settings);
        var scenario = Read(Path.GetFileNameWithoutExtension(source), settings.Root);
        settings.ThrowIfInvalid();
        return scenario;
    }

    private static Scenario Read(string name, SettingsSection root)
    {
        root.Integer("format", 1, min: 1, max: 1);
        var hours = root.OptionalNumber("hours", 0.001, LongestSeconds / 3600);
        var anchors = ReadAnchors(root.Section("anchors"));
        var ferries = ReadFerries(root.Section("ferries"), anchors);
        string[] nodes = [.. anchors.Names, .. ferries.Names];
        var links = root.Section("links");
        return new Scenario(
            name,
            root.Seconds("seconds", hours * 3600 ?? 50, min: 1, LongestSeconds),
            root.Integer("seed", 1),
            root.Number("speedup", 10, min: 1, max: 100),
            root.Text("policy"),
            Copy(root.Section("tuning")),
            ReadContents(root.Section("contents")),
            anchors,
            ferries,
            ReadDemand(root.Section("demand")),
            links.Number("radioRangeMetres", 100, min: 10, max: 100_000),
            links.OptionalBytes("peerBytesPerSecond", min: 100),
            links.OptionalBytes("uplinkBytesPerSecond", min: 100),
            ReadMissions(root.Section("missions"), nodes),
            [.. root.Sections("events").Select(entry => ReadEvent(entry, nodes, anchors))]);
    }

    private static ContentSettings ReadContents(SettingsSection section)
    {
        var contents = new ContentSettings(
            section.Integer("count", 200, 1, 100_000),
            section.Bytes("bytes", 50_000, 16, 1_000_000_000),
            section.Boolean("alert"));
        if (contents.Count * contents.Bytes > LargestGeneratedLibrary)
        {
            section.Reject(
                "", $"they are really written, so may total {ByteSize.Format(LargestGeneratedLibrary)}. Lower count or bytes.");
        }

        return contents;
    }

    private static AnchorSettings ReadAnchors(SettingsSection section)
    {
        var sites = section.Sections("sites");
        var count = section.Integer("count", sites.Count > 0 ? sites.Count : 3, 1, MostOfEachRole);
        if (sites.Count > MostOfEachRole || (sites.Count > 0 && count != sites.Count))
        {
            section.Reject("sites", $"there are {sites.Count} sites. Give at most {MostOfEachRole}, and leave count out.");
        }

        List<string> names = [];
        foreach (var site in sites)
        {
            names.Add(site.Text("name", $"a{names.Count + 1}"));
            if (!FleetPlan.IsValidName(names[^1]) || names.Count(names[^1].Equals) > 1)
            {
                site.Reject("name", "give each site its own name, of at most 32 letters, digits, - and _.");
            }
        }

        names = sites.Count > 0 ? names : Numbered("a", count);
        var withoutUplink = section.Texts("withoutUplink");
        if (withoutUplink.Except(names).FirstOrDefault() is { } stranger)
        {
            section.Reject(
                "withoutUplink", $"{Spelling.Quote(stranger)} is not an anchor. The anchors are {string.Join(", ", names)}.");
        }
        else if (!names.Except(withoutUplink).Any())
        {
            section.Reject("withoutUplink", "no anchor could reach the origin. Leave at least one with an uplink.");
        }

        var batteries = section.Section("batterySeconds");
        return new AnchorSettings(names, [.. sites.Select(ReadPlace)], ReadCacheSize(section), withoutUplink)
        {
            Batteries = names.Distinct().Where(batteries.Has)
                .ToDictionary(name => name, name => batteries.Seconds(name, 1, min: 1, LongestSeconds)),
        };
    }

    private static GeoPoint ReadPlace(SettingsSection site)
    {
        if (!site.Has("latitude") || !site.Has("longitude"))
        {
            site.Reject("", "a site needs both a latitude and a longitude, in degrees.");
        }

        return new GeoPoint(site.Number("latitude", 0, -85, 85), site.Number("longitude", 0, -180, 180));
    }

    private static FerrySettings ReadFerries(SettingsSection section, AnchorSettings anchors)
    {
        var names = Numbered("f", section.Integer("count", 2, 0, MostOfEachRole));
        if (names.Intersect(anchors.Names).FirstOrDefault() is { } taken)
        {
            section.Reject("", $"a ferry is named {taken}, and so is a site. Rename the site.");
        }

        return new FerrySettings(
            names, ReadCacheSize(section), section.Integer("groupSize", 1, 1, MostOfEachRole),
            section.Seconds("hoverSeconds", 5, min: 0, max: 600), section.Seconds("transitSeconds", 5, min: 0.1, max: 600));
    }

    private static CacheSize ReadCacheSize(SettingsSection section)
    {
        if (section.Text("capacity")?.Trim() is not [.. var number, '%'])
        {
            return new CacheSize(section.OptionalCapacity("capacity"), Share: 0.15);
        }

        if (!Quantity.TryNumber(number, out var percent) || percent is <= 0 or > 100)
        {
            section.Reject("capacity", "write a share above 0% and up to 100%, a size such as \"2MB\", or a number of items.");
        }

        return new CacheSize(null, percent / 100);
    }

    private static DemandSettings ReadDemand(SettingsSection section) => new(
        section.Number("requestsPerSecond", 4, 0.001, 1000), section.Number("zipf", 0.9, 0, 10),
        section.Seconds("tadSeconds", 4, 0, 86_400),
        section.Number("swapProbability", 0.5, 0, 1), section.Integer("swapReach", 20, min: 1));

    private static ScenarioEvent ReadEvent(SettingsSection entry, string[] nodes, AnchorSettings anchors)
    {
        if (!entry.Has("atSeconds") || !entry.Has("kind"))
        {
            entry.Reject("", "write an event as { \"atSeconds\": 10, \"kind\": \"reboot\", \"node\": \"f1\" }.");
        }

        var kind = entry.OptionalEnum<EventKind>("kind");
        var node = kind switch
        {
            EventKind.LibraryUpdate => null,
            EventKind.UplinkOutage => entry.OptionalChoice("node", anchors.Names.Except(anchors.WithoutUplink)),
            _ => entry.OptionalChoice("node", nodes),
        };
        if (kind is not (null or EventKind.LibraryUpdate or EventKind.UplinkOutage) && !entry.Has("node"))
        {
            entry.Reject("node", $"this event needs a node: one of {string.Join(", ", nodes)}.");
        }

        var lasts = kind is null or EventKind.UplinkOutage or EventKind.Kill or EventKind.GpsLoss;
        var duration = lasts ? entry.OptionalSeconds("forSeconds", 0, LongestSeconds) : null;
        return new ScenarioEvent(entry.Seconds("atSeconds", 0, 0, LongestSeconds), kind ?? default, node, duration);
    }

    private static Dictionary<string, IReadOnlyList<MissionItem>> ReadMissions(SettingsSection section, string[] nodes)
    {
        Dictionary<string, IReadOnlyList<MissionItem>> missions = [];
        foreach (var node in nodes)
        {
            try
            {
                if (section.Path(node) is { } path)
                {
                    missions[node] = ReadMission(path);
                }
            }
            catch (BadInputException error)
            {
                section.Reject(node, error.Message);
            }
        }

        return missions;
    }

    private static IReadOnlyList<MissionItem> ReadMission(string path)
    {
        if (!MissionFile.TryParse(TextFile.ReadAll(path), out var mission, out var problem))
        {
            throw new BadInputException($"{path}: {problem}");
        }

        var firstMove = mission.Items.Skip(1).FirstOrDefault(item => item.Command <= MavCommand.PayloadPlace);
        return mission.Home is not { HasPosition: true }
            ? throw new BadInputException($"{path} has no home position. Set one, and save it again.")
            : firstMove?.Command != MavCommand.Takeoff
            ? throw new BadInputException($"{path} does not start with a take-off, so it would never fly. Add one.")
            : mission.Items;
    }

    /// <summary>Policy parameters are the agent's to judge, so they pass through as they are.</summary>
    private static JsonObject Copy(SettingsSection section) =>
        new(section.Keys.Select(key => KeyValuePair.Create(key, Copy(section, key))));

    private static JsonNode? Copy(SettingsSection section, string key) =>
        section.IsSection(key) ? Copy(section.Section(key))
        : section.IsList(key) ? new JsonArray([.. section.Texts(key).Select(text => JsonValue.Create(text))])
        : JsonValue.Create(section.Text(key));

    private static List<string> Numbered(string prefix, int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"{prefix}{number}")];
}
