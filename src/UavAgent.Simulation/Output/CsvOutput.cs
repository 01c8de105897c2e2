using UavAgent.Core.Anchor;
using UavAgent.Input;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Output;

/// <summary>One row for each run, with every measure.</summary>
internal static class CsvOutput
{
    public static void Write(Results results, string path)
    {
        var sources = Enum.GetValues<Source>();
        using var csv = CsvWriter.Create(
            path,
            [
                "scenario", .. results.SweptKeys, "policy", "seed",
                .. Measure.All.Select(measure => measure.Key), .. sources.Select(source => $"served.{JsonOutput.KeyOf(source)}"),
            ]);
        foreach (var run in results.Runs)
        {
            csv.WriteRow(
            [
                results.Scenario, .. run.Variant.Swept.Select(assignment => assignment.Value), run.Policy, run.Seed,
                .. Measure.All.Select(measure => measure.Of(run)), .. sources.Select(run.Ledger.ServedBy),
            ]);
        }
    }
}
