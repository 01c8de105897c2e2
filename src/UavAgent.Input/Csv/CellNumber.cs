using System.Text.RegularExpressions;

namespace UavAgent.Input;

/// <summary>A number in either convention, 1,234.5 or 1.234,5. Spaces and apostrophes may group thousands in both.</summary>
internal static partial class CellNumber
{
    /// <summary>Each reading is null if the text breaks that convention. Only a text like 1,234 has two that differ.</summary>
    public static (double? WithPoint, double? WithComma) Readings(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('0', '9') && Quantity.TryNumber(text, out var plain))
        {
            return (plain, plain);
        }

        text = text.Replace('\u2212', '-');
        return (Read(text), Read(string.Create(text.Length, text, SwapMarks)));
    }

    public static ColumnHabits HabitOf(string text) => Readings(text) switch
    {
        (not null, null) => ColumnHabits.DecimalPoint,
        (null, not null) => ColumnHabits.DecimalComma,
        _ => ColumnHabits.None,
    };

    private static double? Read(string text) =>
        Quantity.TryNumber(text, out var number)
            || (Grouped().IsMatch(text) && Quantity.TryNumber(GroupMark().Replace(text, ""), out number))
            ? number
            : null;

    private static void SwapMarks(Span<char> swapped, string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            swapped[at] = text[at] switch { ',' => '.', '.' => ',', var other => other };
        }
    }

    // Groups of two before the last are the Indian convention: 12,34,567.
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,\s'’][0-9]{2,3})*[,\s'’][0-9]{3}(\.[0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"[,\s'’]")]
    private static partial Regex GroupMark();
}
