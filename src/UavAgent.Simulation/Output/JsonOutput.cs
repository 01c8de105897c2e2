using System.Buffers;
using System.Text;
using System.Text.Json;
using UavAgent.Core.Anchor;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Output;

/// <summary>Every run with its series, then the means over seeds. Scripts rely on the names: add, but never rename.</summary>
internal static class JsonOutput
{
    public const int Format = 1;

    public static string KeyOf(Source source) => source.ToString().ToLowerInvariant();

    public static void Write(Results results, TextWriter text)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("scenario", results.Scenario);
        json.WriteString("requestsFile", results.Requests);
        json.WriteObjects("runs", results.Runs, run =>
        {
            WriteRun(json, run);
            Flush();
        });
        json.WriteObjects("summary", results.Groups, group => WriteGroup(json, group));
        json.WriteEndObject();
        Flush();
        text.WriteLine();

        void Flush()
        {
            json.Flush();
            text.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
            buffer.ResetWrittenCount();
        }
    }

    private static void WriteRun(Utf8JsonWriter json, RunResult run)
    {
        var ledger = run.Ledger;
        json.WriteString("policy", run.Policy);
        json.WriteNumber("seed", run.Seed);
        WriteAssignments(json, run.Variant);
        foreach (var measure in Measure.All)
        {
            json.WriteFigure(measure.Key, measure.Of(run), whole: measure.Unit is Unit.Count or Unit.Bytes);
        }

        json.WriteStartObject("served");
        Array.ForEach(Enum.GetValues<Source>(), source => json.WriteNumber(KeyOf(source), ledger.ServedBy(source)));
        json.WriteEndObject();
        json.WriteObjects("communities", ledger.Communities.Index(), community =>
        {
            json.WriteString("anchor", run.Variant.Communities[community.Index]);
            WriteCounts(json, community.Item);
        });
        json.WriteObjects("shifts", run.Shifts, shift => WriteShift(json, shift));
        json.WriteObjects("hourly", ledger.Hours.Index(), hour =>
        {
            WriteCounts(json, hour.Item);
            json.WriteNumber("uplinkBytes", ledger.HourlyUplinkBytes[hour.Index]);
            json.WriteFigure("cacheSimilarity", run.Similarity[hour.Index]);
        });
        json.WriteNumber("epochSeconds", ledger.Epoch.TotalSeconds);
        json.WriteObjects("epochs", ledger.Epochs, epoch => WriteCounts(json, epoch));
    }

    private static void WriteGroup(Utf8JsonWriter json, RunGroup group)
    {
        json.WriteString("policy", group.Policy);
        json.WriteNumber("seeds", group.Runs.Count);
        WriteAssignments(json, group.Variant);
        foreach (var measure in Measure.All)
        {
            json.WriteStartObject(measure.Key);
            json.WriteFigure("mean", group[measure]?.Mean);
            json.WriteFigure("margin95", group[measure]?.Margin);
            json.WriteEndObject();
        }
    }

    private static void WriteAssignments(Utf8JsonWriter json, Variant variant)
    {
        json.WriteStartObject("set");
        foreach (var assignment in variant.Assignments)
        {
            json.WriteString(assignment.Key, assignment.Value);
        }

        json.WriteEndObject();
    }

    private static void WriteCounts(Utf8JsonWriter json, Counts counts)
    {
        json.WriteNumber("requests", counts.Requests);
        json.WriteNumber("available", counts.Available);
        json.WriteFigure("meanDelaySeconds", counts.MeanDelaySeconds is { } seconds ? Math.Round(seconds, 3) : null);
    }

    private static void WriteShift(Utf8JsonWriter json, ShiftResponse shift)
    {
        json.WriteNumber("atHours", shift.Phase.Start.TotalHours);
        json.WriteNumber("rankingDistance", shift.Phase.RankingDistance);
        json.WriteNumber("availabilityBefore", shift.Before);
        json.WriteNumber("lowestAvailability", shift.Lowest);
        json.WriteNumber("reactivityHours", shift.Turn.TotalHours);
        json.WriteFigure("recoveryHours", shift.Recovery?.TotalHours);
        json.WriteFigure("crossoverRatio", shift.Crossover);
    }

    private static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> entries, Action<T> writeMembers)
    {
        json.WriteStartArray(key);
        foreach (var entry in entries)
        {
            json.WriteStartObject();
            writeMembers(entry);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteFigure(this Utf8JsonWriter json, string key, double? figure, bool whole = false)
    {
        if (figure is not { } number)
        {
            json.WriteNull(key);
        }
        else if (whole)
        {
            json.WriteNumber(key, (long)number);
        }
        else
        {
            json.WriteNumber(key, number);
        }
    }
}
