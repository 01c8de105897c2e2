using System.Globalization;
using UavAgent.Input;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.DeepRl;

/// <summary>A study as Markdown, with columns padded so that it also reads in a terminal, and as CSV.</summary>
internal sealed class StudyReport(StudyResults results)
{
    private const int CurvePoints = 5;

    private static readonly Figure HitRatio = new("Hit ratio, real", "F3", outcome => outcome.HitRatio);
    private static readonly Figure Cost = new("Cost, thousands", "F0", outcome => outcome.Cost / 1000);
    private static readonly Figure ForecastHitRatio = new("Hit ratio, forecast", "F3", outcome => outcome.ForecastHitRatio);
    private static readonly Figure Regret = new("Regret", "F2", outcome => outcome.Regret);
    private static readonly Figure Fetches = new("Uplink fetches", "F1", outcome => outcome.Fetches);
    private static readonly Figure[] Figures = [HitRatio, ForecastHitRatio, Regret, Cost, Fetches];

    private IEnumerable<StudyRow> PaperRows => results.Rows.Where(row => row.Setup == new Setup());

    public void Write(TextWriter text)
    {
        var options = results.Options;
        text.WriteLine(
            $"{Spelling.Printable(options.RequestsFile)}: {options.Episodes} episodes on the first {UserTrace.TrainingPeriods} "
            + $"periods, tested on the last {UserTrace.HeldOutPeriods} ({results.HeldOutRequests} requests).");
        text.WriteLine($"Seeds: {options.Seeds}. ± is the 95% confidence interval. Regret, cost and fetches are for one period.");
        text.WriteLine("A star marks a figure in which a network diverged, and observed popularity placed instead.");
        WriteForecasts(text);
        WritePaperSetup(text);
        foreach (var sweep in results.Sweeps)
        {
            Array.ForEach(Figures, figure => WriteSweep(text, sweep, figure));
        }

        Table(text, "The paper's claims: hddqn-qier against each other buffer", ["Figure", "Against", "Paper", "Measured, %"],
        [
            .. Claims(HitRatio, StudySweep.Uavs, ["+5.5%", "+5.2%", "+19.8%"]),
            .. Claims(ForecastHitRatio, StudySweep.Uavs, ["+5.5%", "+5.2%", "+19.8%"]),
            .. Claims(Cost with { Label = "Cost" }, StudySweep.Items, ["-52.3%", "-52.2%", "-35%"]),
        ]);
    }

    /// <summary>A row for each run.</summary>
    public void WriteCsv(string path)
    {
        using var csv = CsvWriter.Create(
            path, "uavs", "items", "capacity", "transferLimit", "users", "policy", "seed",
            "hitRatio", "forecastHitRatio", "regret", "cost", "uplinkFetches", "diverged");
        foreach (var ((uavs, items, capacity, limit, users), contender, outcomes) in results.Rows)
        {
            foreach (var (at, run) in outcomes.Index())
            {
                csv.WriteRow(
                    uavs, items, capacity, limit, users, contender, at + 1,
                    run.HitRatio, run.ForecastHitRatio, run.Regret, run.Cost, run.Fetches, run.Diverged);
            }
        }
    }

    private static double? RewardIn(Outcome outcome, int part) =>
        outcome.Rewards.Where((_, episode) => episode * CurvePoints / outcome.Rewards.Length == part)
            .Average(reward => (double?)reward);

    private static string Show(StudyRow row, Figure figure) =>
        Show(row[figure.Of], figure.Format) + (row.Outcomes.Any(outcome => outcome.Diverged > 0) ? " *" : "");

    private static string Show(Estimate? estimate, string format)
    {
        return estimate is not var (mean, margin) ? "-" : margin is { } known ? $"{Text(mean)} ±{Text(known)}" : Text(mean);

        string Text(double number) => number.ToString(format, CultureInfo.InvariantCulture);
    }

    private static void Table(TextWriter text, string title, string[] header, IEnumerable<string[]> body)
    {
        List<string[]> rows = [header, .. body];
        int[] widths = [.. header.Select((_, column) => rows.Max(row => row[column].Length))];
        rows.Insert(1, [.. widths.Select(width => new string('-', width))]);
        text.WriteLine($"\n## {title}\n");
        rows.ForEach(
            row => text.WriteLine($"| {string.Join(" | ", row.Select((cell, column) => cell.PadRight(widths[column])))} |"));
    }

    private void WriteForecasts(TextWriter text)
    {
        var rows = results.Forecasts.Select(string[] (row) =>
        [
            row.Name,
            Show(Estimate.Of(row.Errors.Select(error => (double?)error.RootMeanSquare)), "F4"),
            Show(Estimate.Of(row.Errors.Select(error => (double?)error.MeanAbsolute)), "F4"),
        ]);
        Table(text, "Forecast error, in requests", ["Forecast", "Root mean square", "Mean absolute"], rows);
    }

    private void WritePaperSetup(TextWriter text)
    {
        var rows = PaperRows.Select(string[] (row) =>
            [row.Contender, .. Figures.Select(figure => Show(row, figure))]);
        Table(text, "The paper's set-up", ["Policy", .. Figures.Select(figure => figure.Label)], rows);

        var parts = Enumerable.Range(0, CurvePoints);
        var curves = PaperRows.Where(row => row.Outcomes[0].Rewards.Length > 0).Select(string[] (row) =>
        [
            row.Contender,
            .. parts.Select(part => Show(row[outcome => RewardIn(outcome, part)], "F2")),
            $"{row.Outcomes.Sum(outcome => outcome.Diverged)} of {row.Outcomes.Length * Setup.Clusters}",
        ]);
        string[] header = ["Policy", .. parts.Select(part => $"{part + 1}"), "Networks diverged"];
        Table(text, "Fig. 5: reward of a step, in each fifth of training", header, curves);
    }

    private void WriteSweep(TextWriter text, StudySweep sweep, Figure figure)
    {
        Setup[] setups = [.. sweep.Values.Select(sweep.SetupAt)];
        var rows = results.Rows.Where(row => setups.Contains(row.Setup) && row[figure.Of] is not null)
            .CountBy(row => row.Contender).Where(runs => runs.Value == setups.Length).Select(runs => runs.Key)
            .Select(string[] (name) => [name, .. setups.Select(setup => Show(results[setup, name], figure))]);
        string[] header = ["Policy", .. sweep.Values.Select(value => $"{value}")];
        Table(text, $"{sweep.Figures}: {figure.Label}, by {sweep.Name}", header, rows);
    }

    /// <summary>
    /// The relative difference of two totals over a sweep, seed by seed. Without that sweep, in the paper's set-up.
    /// </summary>
    private IEnumerable<string[]> Claims(Figure figure, StudySweep sweep, string[] claimed)
    {
        var isSwept = results.Sweeps.Contains(sweep);
        Setup[] setups = isSwept ? [.. sweep.Values.Select(sweep.SetupAt)] : [new Setup()];
        return Study.Buffers.Skip(1).Zip(claimed, string[] (rival, claim) =>
        [
            figure.Label + (isSwept ? $", over {sweep.Name}" : ""),
            rival,
            claim,
            Show(Estimate.Of(Enumerable.Range(0, results.Options.Seeds).Select(seed =>
                Total(rival, seed) is > 0 and var theirs ? 100 * ((Total(Study.Buffers[0], seed) / theirs) - 1) : null)), "F1"),
        ]);

        double? Total(string contender, int seed) => setups.Sum(setup => figure.Of(results[setup, contender].Outcomes[seed]));
    }

    private sealed record Figure(string Label, string Format, Func<Outcome, double?> Of);
}
