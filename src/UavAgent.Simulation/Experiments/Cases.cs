using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Experiments;

/// <summary>
/// A scenario's named variations, such as the rows of a paper's table: <c>"cases": { "small": ["anchors.count=2"] }</c>. The
/// setting <c>case</c> picks one, and unless the command line sets it, it is swept over them all.
/// </summary>
internal static class Cases
{
    private const string Section = "cases", Choice = "case";

    public static IEnumerable<string> SweepOf(ScenarioFile scenario) =>
        scenario.Parse().Root.Section(Section).Keys is { Count: > 0 } names ? [$"{Choice}={string.Join(',', names)}"] : [];

    /// <summary>Comes before the point's own assignments, so that they win.</summary>
    public static void Apply(Settings settings, Assignment[] point)
    {
        var section = settings.Root.Section(Section);
        var cases = section.Keys.ToDictionary(name => name, section.Texts, StringComparer.OrdinalIgnoreCase);
        var chosen = Array.Find(point, one => one.Key.Equals(Choice, StringComparison.OrdinalIgnoreCase))?.Value;
        foreach (var assignment in cases.GetValueOrDefault(chosen ?? "") ?? [])
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                settings.Override(key, value, $"case {Spelling.Printable(chosen!)}");
            }
            else
            {
                section.Reject(chosen!, $"{Spelling.Quote(assignment)} lacks a value. Write KEY=VALUE.");
            }
        }
    }

    /// <summary>Comes after the assignments, and refuses a case that the scenario lacks.</summary>
    public static void Check(SettingsSection root)
    {
        if (root.Section(Section).Keys is { Count: > 0 } names)
        {
            root.OptionalChoice(Choice, names);
        }
    }
}
