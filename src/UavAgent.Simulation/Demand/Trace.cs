using System.Globalization;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Demand;

/// <param name="Seconds">As the file has it, from any origin.</param>
/// <param name="Tad">Null for the scenario's.</param>
internal readonly record struct TraceRow(double Seconds, int Anchor, int Content, TimeSpan? Tad);

/// <param name="Bytes">The largest that any row gives. Null for the scenario's.</param>
internal readonly record struct TraceContent(string Id, long? Bytes, string Category = "");

/// <param name="Line">Where it first appears.</param>
internal sealed record TraceAnchor(string Name, int Line)
{
    public int? Number => int.TryParse(Name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}

/// <summary>A file of real requests, in order of time. It is read once, and shared by every run.</summary>
internal sealed record Trace(
    string Path, TraceRow[] Rows, IReadOnlyList<TraceContent> Contents, IReadOnlyList<TraceAnchor> Anchors)
{
    /// <summary>Just long enough to include the last request.</summary>
    public TimeSpan Duration => TimeOf(Rows[^1]) + TimeSpan.FromTicks(1);

    /// <exception cref="BadInputException">With the line and cause of each problem.</exception>
    public static Trace Read(string path) => GroupLens.TryRead(path) ?? ReadCsv(path);

    /// <summary>The same requests in the same order, evenly spaced. Years of ratings become a steady stream.</summary>
    public Trace Paced(double requestsPerSecond) => this with
    {
        Rows = [.. Rows.Select((row, at) => row with { Seconds = Math.Min(at / requestsPerSecond, Limits.Hours * 3600) })],
    };

    private static Trace ReadCsv(string path)
    {
        using var csv = CsvReader.Open(path, ["time|timestamp", "anchor", "content"], ["tad|tadSeconds", "bytes|size", "user"]);
        var rows = new List<TraceRow>();
        var contents = new OrderedDictionary<string, long?>(StringComparer.Ordinal);
        var anchors = new OrderedDictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        var (earliest, latest) = (double.MaxValue, double.MinValue);
        foreach (var row in csv.Rows())
        {
            var (seconds, tad, bytes) = (row.Time("time"), row.Seconds("tad"), row.Bytes("bytes"));
            if (!row.Require("time", "anchor", "content") || !row.IsValid || !IsInRange(row, seconds!.Value, tad, bytes))
            {
                continue;
            }

            anchors.TryAdd(AnchorName(row.Text("anchor")!), row.Line, out var anchor);
            if (!contents.TryAdd(row.Text("content")!, bytes, out var content) && bytes > (contents.GetAt(content).Value ?? -1))
            {
                contents.SetAt(content, bytes);
            }

            rows.Add(new TraceRow(seconds.Value, anchor, content, tad));
            if (Excess(rows.Count, contents.Count, anchors.Count) is { } excess)
            {
                csv.Reject(row.Line, $"the file has more than {excess}. Use a part of it.");
                break;
            }
        }

        csv.ThrowIfInvalid();
        return rows.Count == 0
            ? throw new BadInputException($"{path}: there are no requests below the header. Add a row for each.")
            : new Trace(
                path,
                [.. rows.OrderBy(row => row.Seconds)],
                [.. contents.Select(content => new TraceContent(content.Key, content.Value))],
                [.. anchors.Select(anchor => new TraceAnchor(anchor.Key, anchor.Value))]);

        bool IsInRange(CsvRow row, double seconds, TimeSpan? tad, long? bytes)
        {
            if (Math.Max(latest, seconds) - Math.Min(earliest, seconds) > Limits.Hours * 3600)
            {
                row.Reject(
                    "time", "this is more than 25 years from an earlier row. Write all times in seconds, or all as dates.");
                return false;
            }

            (earliest, latest) = (Math.Min(earliest, seconds), Math.Max(latest, seconds));
            if (tad?.TotalSeconds > Limits.TadSeconds)
            {
                row.Reject("tad", $"the deadline is too long. Write at most {Limits.TadSeconds} seconds.");
            }

            if (bytes > Limits.ItemBytes)
            {
                row.Reject("bytes", $"the item is too large. Write at most {ByteSize.Format(Limits.ItemBytes)}.");
            }

            return row.IsValid;
        }
    }

    public TimeSpan TimeOf(in TraceRow row) =>
        TimeSpan.FromTicks((long)Math.Round((row.Seconds - Rows[0].Seconds) * 1000) * TimeSpan.TicksPerMillisecond);

    /// <summary>
    /// Each of the file's anchors' place on the ring. Numbers that are places keep them, other numbers go in rising order, and
    /// names in order of appearance.
    /// </summary>
    /// <exception cref="BadInputException">The ring is too small.</exception>
    public int[] PlacesOn(int ring)
    {
        if (Anchors.Count > ring)
        {
            throw new BadInputException(
                $"{Path} line {Anchors[ring].Line}: anchor: {Spelling.Quote(Anchors[ring].Name)} is one too many. The file names "
                + $"{Anchors.Count} anchors, and the scenario has {ring}. Add --set anchors.count={Anchors.Count}.");
        }

        var order = Anchors.All(anchor => anchor.Number is not null)
            ? Anchors.OrderBy(anchor => anchor.Number).ToList()
            : [.. Anchors];
        return Anchors.All(anchor => anchor.Number < ring)
            ? [.. Anchors.Select(anchor => anchor.Number!.Value)]
            : [.. Anchors.Select(anchor => order.IndexOf(anchor))];
    }

    /// <summary>1, 01 and a spreadsheet's 1.0 are one anchor.</summary>
    private static string AnchorName(string cell) =>
        Quantity.TryInteger(cell, out var number) ? number.ToString(CultureInfo.InvariantCulture) : cell;

    private static string? Excess(int rows, int contents, int anchors) =>
        rows > Limits.TraceRows ? $"{Limits.TraceRows:N0} requests"
        : contents > Catalog.MaxItems ? $"{Catalog.MaxItems:N0} different items"
        : anchors > FleetPlan.MaxNodes ? $"{FleetPlan.MaxNodes:N0} anchors"
        : null;
}
