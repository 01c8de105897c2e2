using System.Globalization;
using System.Text.RegularExpressions;

namespace UavAgent.Input;

/// <summary>
/// A date, with or without a time, in the usual spellings. A time that names no zone is UTC, so that a file means the same
/// on every machine.
/// </summary>
internal static partial class CellDate
{
    private const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static readonly string[] Compact = ["yyyyMMdd", "yyyyMMdd'T'HHmmssK", "yyyyMMdd'T'HHmmK", "yyyyMMddHHmmss"];

    /// <summary>Each reading is null if it is no date. Only a text like 01/02/2027 has two that differ.</summary>
    public static (DateTimeOffset? DayFirst, DateTimeOffset? MonthFirst) Readings(string text)
    {
        text = text.Replace('\u202F', ' ').Replace('\u00A0', ' ');
        if (YearLast().Match(text) is { Success: true } match)
        {
            var (first, mark, second, time) =
                (match.Groups[1].Value, match.Groups[2].Value, match.Groups[3].Value, match.Groups[5].Value);
            var year = match.Groups[4].Value.Length == 2 ? $"20{match.Groups[4].Value}" : match.Groups[4].Value;
            var dayFirst = Read($"{year}-{second}-{first} {time}");

            // Those who write points all put the day first; 27-01-02 could even start with the year.
            return mark == "-" && match.Groups[4].Length == 2 ? default
                : (dayFirst, mark == "." ? dayFirst : Read($"{year}-{first}-{second} {time}"));
        }

        // The framework would fill a missing year or day from today's date, so the text must show all three parts.
        var date = DateTimeOffset.TryParseExact(text, Compact, CultureInfo.InvariantCulture, Styles, out var compact) ? compact
            : YearFirst().IsMatch(text) ? Read(text)
            : NamedMonth().IsMatch(text) ? Read(Suffix().Replace(text, ""))
            : null;
        return (date, date);
    }

    public static ColumnHabits HabitOf(string text) => Readings(text) switch
    {
        (not null, null) => ColumnHabits.DayFirst,
        (null, not null) => ColumnHabits.MonthFirst,
        _ => ColumnHabits.None,
    };

    private static DateTimeOffset? Read(string text) =>
        DateTimeOffset.TryParse(Utc().Replace(text, "Z"), CultureInfo.InvariantCulture, Styles, out var date)
            ? date.ToUniversalTime()
            : null;

    [GeneratedRegex(@"^([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?:,?[ T](.+))?$")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}([ Tt].+)?$")]
    private static partial Regex YearFirst();

    [GeneratedRegex(
        """
        ^([a-z]+,?[ ])?                                         # weekday
        ( [0-9]{1,2}(st|nd|rd|th)? [-/. ]* [a-z]{3,9}           # 1 Feb
        | [a-z]{3,9}\.? [- ] [0-9]{1,2}(st|nd|rd|th)? )         # Feb 1
        [-/., ]+ ([0-9]{4}|[0-9]{2}) (,?[ ].+)?$                # year, time
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NamedMonth();

    // The ends of "1st" and "Sept", which the framework does not know.
    [GeneratedRegex(@"(?<=[0-9])(st|nd|rd|th)|(?<=sep)t\b", RegexOptions.IgnoreCase)]
    private static partial Regex Suffix();

    [GeneratedRegex(" ?UTC$", RegexOptions.IgnoreCase)]
    private static partial Regex Utc();
}
