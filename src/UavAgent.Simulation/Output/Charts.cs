using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Output;

/// <summary>Which charts a report has, and their points.</summary>
internal static class Charts
{
    private const int MaxPoints = 240;
    private const int MaxMarks = 40;

    /// <summary>One variant's policies through the run.</summary>
    public static IEnumerable<LineChart> OverTime(IReadOnlyList<RunGroup> groups)
    {
        var first = groups[0].Runs[0];
        var (hours, end) = (first.Ledger.Hours.Length, first.Variant.Scenario.Duration.TotalHours);
        var stride = ((hours - 1) / MaxPoints) + 1;
        Range[] periods = [.. Enumerable.Range(0, hours).Chunk(stride).Select(chunk => chunk[0]..(chunk[^1] + 1))];
        Line[] ceiling = groups[0][Measure.BlindCeiling] is { } level
            ? [new Line("blind ceiling, mean of the run", null, [(0, level), (end, level)])]
            : [];

        var availability = Chart("Availability", "share of requests", (run, period) => Sum(run, period).Availability);
        yield return availability with { Lines = [.. availability.Lines, .. ceiling] };
        var bill = Chart("Uplink bytes", "so far", (run, period) => run.Ledger.HourlyUplinkBytes.Take(period.End.Value).Sum());
        yield return bill with { FormatY = ByteSize.Format };
        yield return Chart("Mean delay", "seconds", (run, period) => Sum(run, period).MeanDelaySeconds);
        yield return Chart("Cache similarity", "Jaro-Winkler, 0 to 1", (run, period) => run.Similarity.Take(period).Average());

        static Counts Sum(RunResult run, Range period) => Counts.Sum(run.Ledger.Hours.AsSpan(period));

        LineChart Chart(string title, string unit, Func<RunResult, Range, double?> figureOf)
        {
            var lines = groups.Select((group, style) => LineThrough(group.Policy, style, periods.Select(period =>
                (Math.Min(period.End.Value, end), Estimate.Of(group.Runs.Select(run => figureOf(run, period)))))));
            return new LineChart(title, unit, "hours", [.. lines])
            {
                Marks = first.Shifts.Count <= MaxMarks ? [.. first.Shifts.Select(shift => shift.Phase.Start.TotalHours)] : [],
            };
        }
    }

    /// <summary>Along the first swept key, with a line for each policy and each value of the other keys.</summary>
    public static IEnumerable<LineChart> AlongSweep(Results results)
    {
        List<string> values = [.. results.Groups.Select(ValueOf).Distinct()];
        var numeric = values.All(value => Quantity.TryNumber(value, out var number) && number >= 0);
        var series =
            results.Groups.GroupBy(group => $"{group.Policy} {Wording.Of(group.Variant.Swept.Skip(1))}".TrimEnd()).ToList();
        foreach (var measure in (Measure[])[Measure.Availability, Measure.Late, Measure.UplinkBytes, Measure.MeanDelay])
        {
            var lines = series.Select((groups, style) => LineThrough(
                groups.Key, style, groups.Select(group => (XOf(group), group[measure])).OrderBy(point => point.Item1)));
            var title = measure == Measure.Late ? "Late availability" : measure.Label;
            var chart = new LineChart(title, Wording.Of(measure.Unit), results.SweptKeys[0], [.. lines])
            {
                Categories = numeric ? null : values,
            };
            yield return measure.Unit == Unit.Bytes ? chart with { FormatY = ByteSize.Format } : chart;
        }

        static string ValueOf(RunGroup group) => group.Variant.Swept.First().Value;

        double XOf(RunGroup group) =>
            numeric && Quantity.TryNumber(ValueOf(group), out var number) ? number : values.IndexOf(ValueOf(group));
    }

    private static Line LineThrough(string name, int style, IEnumerable<(double X, Estimate? Y)> points) =>
        new(name, style, [.. points.Where(point => point.Y is not null).Select(point => (point.X, point.Y!.Value))]);
}
