using System.Diagnostics.CodeAnalysis;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Missions;

/// <summary>
/// Reads Mission Planner's waypoint lists and QGroundControl's plans, telling them apart by content. A mission read here always
/// starts with home, as ArduPilot expects of an upload; where the file has none it is 0,0.
/// </summary>
internal static class MissionFile
{
    /// <param name="problem">The line, the cause and the remedy, to be put after the file's name.</param>
    public static bool TryParse(string text, [NotNullWhen(true)] out Mission? mission, [NotNullWhen(false)] out string? problem)
    {
        try
        {
            text = text.TrimStart('\uFEFF').TrimEnd('\0', '\u001A').ReplaceLineEndings("\n");
            var rows = text.AsSpan().TrimStart() is ['{' or '[' or '/', ..] ? PlanFormat.Read(text) : WaypointFormat.Read(text);
            rows.ForEach(row => Check(row, rows.Count));
            (mission, problem) = (new Mission(rows.Select(row => row.Item)), null);
            return true;
        }
        catch (MissionFormatException error)
        {
            (mission, problem) = (null, error.Message);
            return false;
        }
    }

    private static void Check(MissionRow row, int count)
    {
        var item = row.Item;
        var cause = item switch
        {
            _ when count > ushort.MaxValue => $"the mission has {count} items, and MAVLink carries {ushort.MaxValue}. Split it.",
            { IsGlobal: true, Command: <= MavCommand.PayloadPlace, Latitude: < -90 or > 90 } =>
                $"the latitude {item.Latitude} is outside -90 to 90. Give degrees, with the latitude before the longitude.",
            { IsGlobal: true, Command: <= MavCommand.PayloadPlace, Longitude: < -180 or > 180 } =>
                $"the longitude {item.Longitude} is outside -180 to 180. Give degrees.",
            { Command: MavCommand.DoJump } when !(float.IsInteger(item.Param1) && item.Param1 >= 1 && item.Param1 < count) =>
                $"the jump leads to item {item.Param1}, but the items run from 1 to {count - 1}. Correct its first parameter.",
            _ => null,
        };
        if (cause is not null)
        {
            throw new MissionFormatException(row.Line, cause);
        }
    }
}

/// <summary>An item, and the line of the file on which it starts.</summary>
internal sealed record MissionRow(int Line, MissionItem Item)
{
    /// <summary>
    /// Files write NaN or null for a parameter left to the autopilot. For a coordinate, MAVLink says that with 0.
    /// </summary>
    public static MissionRow From(int line, ushort command, byte frame, ReadOnlySpan<double> values, bool autoContinue)
    {
        foreach (var value in values)
        {
            if (float.IsInfinity((float)value))
            {
                throw new MissionFormatException(line, "a parameter is too large for MAVLink. Correct it.");
            }
        }

        return new(line, new MissionItem(
            (MavCommand)command, double.IsNaN(values[4]) ? 0 : values[4], double.IsNaN(values[5]) ? 0 : values[5],
            (float)values[6], (float)values[0], (float)values[1], (float)values[2], (float)values[3], (CoordinateFrame)frame,
            autoContinue));
    }
}

internal sealed class MissionFormatException(int line, string cause) : FormatException($"line {line}: {cause}");
