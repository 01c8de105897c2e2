using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Missions;

/// <summary>The plain-text format of Mission Planner and MAVProxy: a header, then a row of twelve numbers per item.</summary>
internal static partial class WaypointFormat
{
    private const string Header = "QGC WPL 110";
    private const int LongestQuote = 30;

    private static readonly string[] Columns =
    [
        "index", "current flag", "frame", "command", "first parameter", "second parameter", "third parameter",
        "fourth parameter", "latitude", "longitude", "altitude", "continue flag",
    ];

    public static string Write(Mission mission)
    {
        var text = new StringBuilder(Header).Append('\n');
        foreach (var (seq, item) in mission.Items.Index())
        {
            text.Append(CultureInfo.InvariantCulture, $"{seq}\t{(seq == 0 ? 1 : 0)}\t{item.Frame:D}\t{item.Command:D}\t")
                .Append(CultureInfo.InvariantCulture, $"{item.Param1}\t{item.Param2}\t{item.Param3}\t{item.Param4}\t")
                .Append(CultureInfo.InvariantCulture, $"{item.Latitude:F7}\t{item.Longitude:F7}\t{item.Altitude}\t")
                .Append(item.AutoContinue ? "1\n" : "0\n");
        }

        return text.ToString();
    }

    /// <exception cref="MissionFormatException">The text is not a waypoint list.</exception>
    public static List<MissionRow> Read(string text)
    {
        var lines = text.Split('\n')
            .Select((line, index) => (Number: index + 1, Text: line.Split('#')[0].Trim()))
            .Where(line => line.Text.Length > 0).ToList();
        if (lines.Count == 0)
        {
            throw new MissionFormatException(1, "the file is empty. Save the mission again.");
        }

        if (!HeaderPattern().IsMatch(lines[0].Text))
        {
            throw new MissionFormatException(
                lines[0].Number,
                $"found {Quote(lines[0].Text)} where '{Header}' should be. Give a .waypoints file or a QGroundControl .plan.");
        }

        if (lines.Count == 1)
        {
            throw new MissionFormatException(lines[0].Number, "no items follow the header. Add waypoints and save again.");
        }

        List<MissionRow> rows = [];
        var firstIndex = 0;
        foreach (var (number, line) in lines.Skip(1))
        {
            var (index, row) = ReadRow(number, line);
            firstIndex = rows.Count == 0 && index == 1 ? 1 : firstIndex;
            if (index != firstIndex + rows.Count)
            {
                throw new MissionFormatException(
                    number, $"this is item {index}, but item {firstIndex + rows.Count} is due. Number the rows in order.");
            }

            rows.Add(row);
        }

        return WithHome(rows, firstIndex);
    }

    /// <summary>
    /// ArduPilot overwrites item 0 with home, so a file that starts with a takeoff moves down by one, with its jumps.
    /// </summary>
    private static List<MissionRow> WithHome(List<MissionRow> rows, int firstIndex)
    {
        if (firstIndex == 0 && rows[0].Item.Command is MavCommand.Waypoint or 0)
        {
            return rows;
        }

        return
        [
            new(rows[0].Line, MissionItem.Home(0, 0)),
            .. rows.Select(row => row.Item.Command == MavCommand.DoJump
                ? row with { Item = row.Item with { Param1 = row.Item.Param1 + 1 - firstIndex } }
                : row),
        ];
    }

    private static (int Index, MissionRow Row) ReadRow(int line, string text)
    {
        var cells = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (cells.Length != Columns.Length)
        {
            throw new MissionFormatException(
                line, $"a row needs {Columns.Length} numbers with tabs or spaces between them, and this one has {cells.Length}.");
        }

        var values = cells.Select((cell, column) =>
            double.TryParse(cell.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? value
                : throw Wrong(column, "a number. Write it with a decimal point and no separator of thousands")).ToArray();
        var row = MissionRow.From(
            line, (ushort)Whole(3, ushort.MaxValue), (byte)Whole(2, byte.MaxValue), values.AsSpan(4, 7), Whole(11, 1) == 1);
        return (Whole(0, ushort.MaxValue), row);

        int Whole(int column, int most) => double.IsInteger(values[column]) && values[column] >= 0 && values[column] <= most
            ? (int)values[column]
            : throw Wrong(column, $"a whole number from 0 to {most}");

        MissionFormatException Wrong(int column, string wanted) =>
            new(line, $"the {Columns[column]} {Quote(cells[column])} is not {wanted}.");
    }

    private static string Quote(string text) =>
        $"'{string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c))}'";

    [GeneratedRegex(@"^QGC\s+WPL\s+110$", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderPattern();
}
