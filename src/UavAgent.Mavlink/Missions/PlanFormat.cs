using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Missions;

/// <summary>
/// QGroundControl's JSON plans. Home stands apart from the items, and a jump names its target's <c>doJumpId</c>, not its place.
/// Surveys and corridor scans store the items that they stand for; other patterns do not, and cannot be read.
/// </summary>
internal sealed class PlanFormat
{
    private const string Remedy = "Save the plan again from QGroundControl.";

    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, IndentSize = 4, NewLine = "\n" };

    private readonly byte[] _json;
    private readonly List<int> _lineEnds;
    private readonly List<MissionRow> _rows = [];
    private readonly Dictionary<double, int> _seqByJumpId = [];

    private PlanFormat(string text)
    {
        _json = Encoding.UTF8.GetBytes(text);
        _lineEnds = [.. Enumerable.Range(0, _json.Length).Where(offset => _json[offset] == '\n')];
    }

    /// <summary>
    /// Writes a plan for an ArduPilot multicopter. The speed only feeds QGroundControl's estimate of the flight time.
    /// </summary>
    public static string Write(Mission mission, double metresPerSecond = 5)
    {
        var home = mission.Home ?? throw new ArgumentException("A plan needs a home.", nameof(mission));
        var plan = new JsonObject
        {
            ["fileType"] = "Plan",
            ["version"] = 1,
            ["groundStation"] = "QGroundControl",
            ["mission"] = new JsonObject
            {
                ["version"] = 2,
                ["firmwareType"] = (int)AutopilotKind.ArduPilot,
                ["vehicleType"] = (int)ComponentType.Quadrotor,
                ["cruiseSpeed"] = metresPerSecond,
                ["hoverSpeed"] = metresPerSecond,
                ["plannedHomePosition"] = new JsonArray(home.Latitude, home.Longitude, Number(home.Altitude)),
                ["items"] = new JsonArray([.. mission.Items.Select(WriteItem).Skip(1)]),
            },
            ["geoFence"] = new JsonObject { ["version"] = 2, ["circles"] = new JsonArray(), ["polygons"] = new JsonArray() },
            ["rallyPoints"] = new JsonObject { ["version"] = 2, ["points"] = new JsonArray() },
        };
        return plan.ToJsonString(Indented) + "\n";
    }

    /// <exception cref="MissionFormatException">The text is not a plan with a mission.</exception>
    public static List<MissionRow> Read(string text)
    {
        var reader = new PlanFormat(text);
        try
        {
            using var document = JsonDocument.Parse(reader._json, Lenient);
            return reader.ReadPlan(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The second is thrown for a string that escapes half a character.
            var line = (int)((error as JsonException)?.LineNumber ?? 0) + 1;
            throw new MissionFormatException(line, $"the JSON is damaged or cut short. {Remedy}");
        }
    }

    private static JsonNode WriteItem(MissionItem item, int seq) => new JsonObject
    {
        ["type"] = "SimpleItem",
        ["doJumpId"] = seq,
        ["command"] = (int)item.Command,
        ["frame"] = (int)item.Frame,
        ["autoContinue"] = item.AutoContinue,
        ["params"] = new JsonArray(
            Number(item.Param1), Number(item.Param2), Number(item.Param3), Number(item.Param4),
            Math.Round(item.Latitude, 7), Math.Round(item.Longitude, 7), Number(item.Altitude)),
    };

    private static JsonValue? Number(float value) => float.IsFinite(value) ? JsonValue.Create(value) : null;

    private static JsonElement? Find(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value) ? value : null;

    private List<MissionRow> ReadPlan(JsonElement plan)
    {
        if (Find(plan, "fileType")?.ToString() != "Plan")
        {
            throw Wrong(plan, "this JSON is not a plan: its fileType should be \"Plan\". Give a QGroundControl .plan file.");
        }

        var mission = Find(plan, "mission") ?? throw Wrong(plan, "the plan has no mission. Add waypoints and save it again.");
        var home = Find(mission, "plannedHomePosition") is null ? [0, 0, 0] : Numbers(mission, "plannedHomePosition", 3);
        var homeLine = LineOf(Find(mission, "plannedHomePosition") ?? mission);
        _rows.Add(MissionRow.From(
            homeLine, (ushort)MavCommand.Waypoint, (byte)CoordinateFrame.Global, [0, 0, 0, 0, .. home], true));
        ReadItems(mission, "items");
        return _rows.Count > 1
            ? _rows.ConvertAll(ResolveJump)
            : throw Wrong(mission, "the mission has no items. Add waypoints and save it again.");
    }

    private void ReadItems(JsonElement parent, string name)
    {
        foreach (var item in List(parent, name).EnumerateArray())
        {
            if (Find(item, "TransectStyleComplexItem") is { } transects)
            {
                ReadItems(transects, "Items");
            }
            else if (Find(item, "complexItemType") is { } pattern)
            {
                throw Wrong(
                    pattern,
                    "this pattern is stored without its waypoints. Upload the plan to a vehicle, download it and save that.");
            }
            else
            {
                ReadSimpleItem(item);
            }
        }
    }

    private void ReadSimpleItem(JsonElement item)
    {
        // Early versions keep the last three parameters apart.
        var values = Find(item, "coordinate") is null
            ? Numbers(item, "params", 7)
            : [.. Numbers(item, "params", 4), .. Numbers(item, "coordinate", 3)];
        if (Find(item, "doJumpId") is not null)
        {
            _seqByJumpId.TryAdd(Whole(item, "doJumpId", int.MaxValue), _rows.Count);
        }

        _rows.Add(MissionRow.From(
            LineOf(item), (ushort)Whole(item, "command", ushort.MaxValue), (byte)Whole(item, "frame", byte.MaxValue), values,
            Find(item, "autoContinue")?.ValueKind != JsonValueKind.False));
    }

    private MissionRow ResolveJump(MissionRow row) =>
        row.Item.Command != MavCommand.DoJump ? row
        : _seqByJumpId.TryGetValue(row.Item.Param1, out var seq) ? row with { Item = row.Item with { Param1 = seq } }
        : throw new MissionFormatException(
            row.Line, $"the jump leads to doJumpId {row.Item.Param1}, which no item has. {Remedy}");

    private JsonElement List(JsonElement parent, string name) => Find(parent, name) is { ValueKind: JsonValueKind.Array } list
        ? list
        : throw Wrong(Find(parent, name) ?? parent, $"\"{name}\" is missing or is not a list. {Remedy}");

    private double[] Numbers(JsonElement parent, string name, int count)
    {
        var list = List(parent, name);
        double[] values =
        [
            .. list.EnumerateArray().Select(value => value.ValueKind switch
            {
                JsonValueKind.Number => value.GetDouble(),
                JsonValueKind.Null => double.NaN,
                _ => throw Wrong(value, $"\"{name}\" holds something other than a number or null. {Remedy}"),
            }),
        ];
        return values.Length == count
            ? values
            : throw Wrong(list, $"\"{name}\" has {values.Length} values, not {count}. {Remedy}");
    }

    private int Whole(JsonElement parent, string name, int most) =>
        Find(parent, name) is { ValueKind: JsonValueKind.Number } number && number.GetDouble() is >= 0 and var value
        && value <= most && double.IsInteger(value)
            ? (int)value
            : throw Wrong(Find(parent, name) ?? parent, $"\"{name}\" must be a whole number from 0 to {most}. {Remedy}");

    private MissionFormatException Wrong(JsonElement place, string cause) => new(LineOf(place), cause);

    /// <summary>The document reads our bytes in place, so an element's text tells where it is.</summary>
    private int LineOf(JsonElement element)
    {
        _json.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(element), out var offset);
        return ~_lineEnds.BinarySearch(offset) + 1;
    }
}
