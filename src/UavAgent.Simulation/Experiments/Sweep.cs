using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Experiments;

/// <param name="IsSwept">Whether other points of the sweep give the key another value.</param>
internal sealed record Assignment(string Key, string Value, bool IsSwept);

/// <summary>Turns <c>--set KEY=A,B</c> into every combination of values. The last key changes fastest.</summary>
internal static class Sweep
{
    /// <exception cref="BadInputException">An assignment lacks a value, or there are too many combinations.</exception>
    public static List<Assignment[]> Points(IEnumerable<string> assignments)
    {
        // As everywhere, the later of two values for one key wins.
        var valuesByKey = new OrderedDictionary<string, List<string>>(StringComparer.OrdinalIgnoreCase);
        foreach (var assignment in assignments)
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var list] || Split(list).Contains(""))
            {
                throw new BadInputException(
                    $"--set: {Spelling.Quote(assignment)} lacks a value. Write KEY=VALUE, or KEY=A,B to sweep it.");
            }

            valuesByKey.Remove(key);
            valuesByKey.Add(key, [.. Split(list).Distinct()]);
        }

        List<Assignment[]> points = [[]];
        foreach (var (key, values) in valuesByKey)
        {
            if ((long)points.Count * values.Count > Limits.Runs)
            {
                throw new BadInputException($"--set: the lists make more than {Limits.Runs} combinations. Sweep fewer values.");
            }

            var choices = values.ConvertAll(value => new Assignment(key, value, IsSwept: values.Count > 1));
            points = [.. points.SelectMany(_ => choices, (point, choice) => point.Append(choice).ToArray())];
        }

        return points;
    }

    /// <summary>Commas inside a JSON list or section belong to the value.</summary>
    private static List<string> Split(string list)
    {
        var (values, start, depth) = (new List<string>(), 0, 0);
        for (var at = 0; at < list.Length; at++)
        {
            depth += list[at] switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            if (list[at] == ',' && depth == 0)
            {
                values.Add(list[start..at].Trim());
                start = at + 1;
            }
        }

        return [.. values, list[start..].Trim()];
    }
}
