using System.Text.Json;
using UavAgent.Input;

namespace UavAgent.Operations;

/// <summary>A trial for people and their tools: tables for a spreadsheet, and tracks for a map.</summary>
internal static class TrialTables
{
    public static void Write(Trial trial, string folder)
    {
        WriteRuns(trial, Path.Combine(folder, "runs.csv"));
        WriteRequests(trial, Path.Combine(folder, "requests.csv"));
        WriteContacts(trial, Path.Combine(folder, "contacts.csv"));
        WritePositions(trial, Path.Combine(folder, "positions.csv"));
        WriteTracks(trial, Path.Combine(folder, "tracks.geojson"));
    }

    private static string? Word(Enum? value) => value is null ? null : JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    private static void WriteRuns(Trial trial, string path)
    {
        using var csv = CsvWriter.Create(path, "began", "node", "role", "policy", "clock", "entries", "dropped");
        foreach (var run in trial.Runs)
        {
            var (header, dropped) = (run.Header, run.Entries.OfType<GapEntry>().Sum(gap => gap.Dropped));
            csv.WriteRow(run.Began, header.Node, Word(header.Role), header.Policy, Word(run.Clock), run.Entries.Count, dropped);
        }
    }

    private static void WriteRequests(Trial trial, string path)
    {
        using var csv = CsvWriter.Create(
            path, "time", "anchor", "content", "bytes", "tadSeconds", "source", "delaySeconds", "available", "refusal");
        foreach (var (run, request, outcome) in trial.Requests)
        {
            csv.WriteRow(
                run.TimeOf(request), run.Header.Node, request.Item, request.Bytes, request.Tad,
                Word(outcome?.Source), outcome?.Delay, outcome?.Available, Word(outcome?.Refusal));
        }
    }

    private static void WriteContacts(Trial trial, string path)
    {
        using var csv = CsvWriter.Create(path, "time", "node", "role", "peer", "seconds", "bytesSent", "bytesReceived");
        foreach (var contact in trial.Contacts)
        {
            var (header, parting) = (contact.Run.Header, contact.Parting);
            csv.WriteRow(
                contact.Time, header.Node, Word(header.Role), contact.Contact.Peer, contact.Duration,
                parting?.Sent, parting?.Received);
        }
    }

    private static void WritePositions(Trial trial, string path)
    {
        using var csv = CsvWriter.Create(path, "time", "node", "latitude", "longitude", "heightMetres", "batteryPercent");
        foreach (var (run, at) in trial.All<PositionEntry>().OrderBy(fix => fix.Run.TimeOf(fix.Entry)))
        {
            csv.WriteRow(run.TimeOf(at), run.Header.Node, at.Latitude, at.Longitude, at.Height, at.Battery);
        }
    }

    /// <summary>
    /// RFC 7946. A third coordinate would mean height above the ellipsoid, so heights above home are a property.
    /// </summary>
    private static void WriteTracks(Trial trial, string path)
    {
        var features =
            from run in trial.Runs
            from leg in LegsOf(run)
            let points = leg.ConvertAll(at => new[] { at.Longitude, at.Latitude })
            select new
            {
                type = "Feature",
                properties = new
                {
                    node = run.Header.Node,
                    role = Word(run.Header.Role),
                    times = leg.Select(at => run.TimeOf(at).UtcDateTime),
                    heightsMetres = leg.Select(at => at.Height),
                },
                geometry = points is [var only]
                    ? new { type = "Point", coordinates = (object)only }
                    : new { type = "LineString", coordinates = (object)points },
            };
        using var file = File.Create(path);
        JsonSerializer.Serialize(file, new { type = "FeatureCollection", features });
    }

    /// <summary>A line is cut where the fix was lost, and at the date line, so that none is drawn where nothing flew.</summary>
    private static List<List<PositionEntry>> LegsOf(NodeRun run)
    {
        const long LongestGapMilliseconds = 60_000;
        List<List<PositionEntry>> legs = [];
        foreach (var at in run.Entries.OfType<PositionEntry>())
        {
            if (legs is not [.., [.., var last]]
                || at.Milliseconds - last.Milliseconds > LongestGapMilliseconds || Math.Abs(at.Longitude - last.Longitude) > 180)
            {
                legs.Add([]);
            }

            legs[^1].Add(at);
        }

        return legs;
    }
}
