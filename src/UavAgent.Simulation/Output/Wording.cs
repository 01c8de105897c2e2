using UavAgent.Core;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Output;

/// <summary>Figures and names as people read them, the same in the table and in the report.</summary>
internal static class Wording
{
    public const string Legend =
        "Availability: served within the deadline without the uplink. Late: the last quarter of the run.";

    private static readonly string[] ByteUnits = ["B", "KB", "MB", "GB", "TB", "PB", "EB"];

    public static string Of(Unit unit) => unit switch
    {
        Unit.ShareOfRequests => "of requests",
        Unit.ShareOfBytes => "of bytes",
        Unit.ShareOfServed => "of served",
        Unit.Mbps => "Mbit/s",
        Unit.CostPerRequest => "per request",
        Unit.Index => "0 to 1",
        Unit.Count => "count",
        _ => unit.ToString().ToLowerInvariant(),
    };

    public static string Of(RunGroup group, Measure measure) =>
        group[measure] is { } estimate ? Of(estimate, measure.Unit)
        : measure == Measure.Recovery && group.Runs.Any(run => run.Shifts.Count > 0) ? "never"
        : "-";

    public static string Of(Estimate estimate, Unit unit)
    {
        var power = unit == Unit.Bytes ? (int)Math.Log10(Math.Max(1, estimate.Mean)) / 3 : 0;
        var scale = Math.Pow(1000, power);
        var format = unit switch
        {
            Unit.Count => "N0",
            Unit.Bytes => power == 0 ? "F0" : estimate.Mean / scale < 10 ? "F3" : estimate.Mean / scale < 100 ? "F2" : "F1",
            Unit.Seconds or Unit.Hours or Unit.Mbps or Unit.CostPerRequest => "F1",
            _ => "F3",
        };
        var margin = estimate is { Margin: { } known, Mean: not 0 } ? $" ±{Number(known)}" : "";
        return $"{Number(estimate.Mean)}{margin}{(unit == Unit.Bytes ? $" {ByteUnits[power]}" : "")}";

        string Number(double figure) => (figure / scale).ToString(format, System.Globalization.CultureInfo.InvariantCulture);
    }

    public static string Of(IEnumerable<Assignment> assignments) =>
        string.Join(", ", assignments.Select(one => $"{one.Key}={one.Value}"));

    public static string Title(Results results) =>
        results.Requests is { } path ? $"{results.Scenario} with {path}" : results.Scenario;

    public static string Seeds(Results results) => results.Groups[0].Runs is { Count: > 1 } runs
        ? $"Means of seeds {runs[0].Seed} to {runs[^1].Seed}, ± the 95% confidence interval."
        : $"Seed {results.Groups[0].Runs[0].Seed}.";

    public static string Fleet(Variant variant)
    {
        var (anchors, ferries) = (variant.Scenario.Anchors, variant.Scenario.Ferries);
        return $"{variant.Scenario.Duration.TotalHours:0.##} h, {Drones(anchors.Count, "anchor", "anchors", anchors.Capacity)}, "
            + $"{Drones(ferries.Count, "ferry", "ferries", ferries.Capacity)}.";

        static string Drones(int count, string one, string many, Capacity capacity) =>
            count == 0 ? $"no {many}" : $"{count} {(count == 1 ? one : many)} of {capacity}";
    }

    /// <summary>The figures that decide most questions, less those that say nothing in this experiment.</summary>
    public static List<Measure> Headline(Results results)
    {
        (Measure Measure, bool Shown)[] columns =
        [
            (Measure.Availability, true),
            (Measure.Early, true),
            (Measure.Late, true),
            (Measure.BlindCeiling, results.Runs.Any(run => run.BlindCeiling is not null)),
            (Measure.ByteAvailability, true),
            (Measure.Unserved, results.Runs.Any(run => Measure.Unserved.Of(run) > 0)),
            (Measure.UplinkBytes, true),
            (Measure.PreloadBytes, results.Runs.Any(run => run.PreloadBytes > 0)),
            (Measure.MeanDelay, true),
            (Measure.Recovery, results.Runs.Any(run => run.Shifts.Count > 0)),
            .. FieldBooks.Measures.Select(measure => (measure, results.Runs.Any(run => measure.Of(run) is not null))),
        ];
        return [.. columns.Where(column => column.Shown).Select(column => column.Measure)];
    }
}
