using UavAgent.Input;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Output;

/// <summary>The headline figures as plain columns, which survive a pipe, a narrow terminal and a paste into a message.</summary>
internal static class TableOutput
{
    public static void Write(Results results, TextWriter text)
    {
        var (keys, measures) = (results.SweptKeys, Wording.Headline(results));
        List<string[]> rows =
        [
            [.. keys.Select(Spelling.Printable), "Policy", .. measures.Select(measure => measure.Label)],
            [.. keys.Select(_ => ""), "", .. measures.Select(measure => Wording.Of(measure.Unit))],
            .. results.Groups.Select(string[] (group) =>
            [
                .. group.Variant.Swept.Select(assignment => Spelling.Printable(assignment.Value)),
                group.Policy,
                .. measures.Select(measure => Wording.Of(group, measure)),
            ]),
        ];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        rows.Insert(2, [.. widths.Select(width => new string('-', width))]);

        var fleets = results.Groups.Select(group => Wording.Fleet(group.Variant)).Distinct().ToList();
        var fleet = fleets is [var only] ? $"{only} " : "";
        text.WriteLine($"{Spelling.Printable(Wording.Title(results))}: {fleet}{Wording.Seeds(results)}");
        text.WriteLine();
        foreach (var row in rows)
        {
            var cells = row.Select(
                (cell, column) => column <= keys.Count ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]));
            text.WriteLine(string.Join("  ", cells));
        }

        text.WriteLine();
        text.WriteLine(Wording.Legend);
    }
}
