using System.Globalization;
using System.Text.RegularExpressions;

namespace UavAgent.Input;

/// <summary>
/// Typed cells of one row. An empty cell or an absent column reads as null. So does a bad cell, which is also recorded
/// with the reader. Call <see cref="Require"/> for the cells that may not be empty.
/// </summary>
internal sealed partial class CsvRow(CsvReader reader, int line, string[] cells)
{
    /// <summary>The line of the file on which the row starts.</summary>
    public int Line => line;

    /// <summary>No cell that was read so far has been refused.</summary>
    public bool IsValid { get; private set; } = true;

    public string? Text(string column) =>
        reader.PositionOf(column) is >= 0 and var at && at < cells.Length && cells[at].Length > 0
            ? CsvWriter.Unguard(cells[at])
            : null;

    /// <summary>Records a problem for each of these cells that is empty.</summary>
    public bool Require(params ReadOnlySpan<string> columns)
    {
        var filled = true;
        foreach (var column in columns)
        {
            if (Text(column) is null)
            {
                Reject(column, "the cell is empty. Fill it in, or delete the row.");
                filled = false;
            }
        }

        return filled;
    }

    /// <summary>A path with forward slashes, however it was typed.</summary>
    public string? Path(string column) => Text(column)?.Replace('\\', '/');

    public double? Number(string column, double min = double.MinValue, double max = double.MaxValue) =>
        Text(column) is { } text ? Number(column, text, min, max, whole: false) : null;

    public long? Integer(string column, long min = -(1L << 53), long max = 1L << 53) =>
        Text(column) is { } text ? (long?)Number(column, text, min, max, whole: true) : null;

    /// <summary>A number of bytes, or a size such as "1.5 MB".</summary>
    public long? Bytes(string column) => Text(column) switch
    {
        null => null,
        var text when !char.IsAsciiLetter(text[^1]) => Integer(column, min: 0),
        var text when Quantity.TryBytes(WithPoint(text), out var bytes) => bytes,
        _ => Refuse<long>(column, "Write a number of bytes, or a size such as 1.5 MB."),
    };

    /// <summary>A number of seconds, a duration such as "5 min", or H:MM:SS.</summary>
    public TimeSpan? Seconds(string column) => Text(column) switch
    {
        null => null,
        var text when text.Contains(':', StringComparison.Ordinal) =>
            ClockSeconds(text) is { } seconds
                ? Quantity.Duration(seconds)
                : Refuse<TimeSpan>(column, "Write seconds, or H:MM:SS in full."),
        var text when !char.IsAsciiLetter(text[^1]) => Quantity.Duration(Number(column, 0, Quantity.MaxSeconds) ?? double.NaN),
        var text when Quantity.TryDuration(WithPoint(text), out var duration) => duration,
        _ => Refuse<TimeSpan>(column, "Write a number of seconds, or a duration such as 5 min."),
    };

    /// <summary>Also takes a tick, and the words that spreadsheets write in other languages.</summary>
    public bool? Boolean(string column) => Text(column)?.ToLowerInvariant() switch
    {
        null => null,
        "x" or "t" or "1.0" or "✓" or "✔" or "sí" or "si" or "oui" or "ja" or "sim" => true,
        "verdadero" or "vrai" or "wahr" or "verdadeiro" or "vero" or "waar" => true,
        "-" or "f" or "0.0" or "non" or "nein" or "não" or "nee" or "falso" or "faux" or "falsch" or "onwaar" => false,
        var word => Quantity.TryBoolean(word, out var value) ? value : Refuse<bool>(column, "Write yes or no."),
    };

    /// <summary>In UTC. A date without a time is the start of that day.</summary>
    public DateTimeOffset? Date(string column) => Text(column) is not { } text ? null : CellDate.Readings(text) switch
    {
        (null, null) when IsNumber(column) => Refuse<DateTimeOffset>(column, "This is a number. Format the cell as YYYY-MM-DD."),
        (null, null) => Refuse<DateTimeOffset>(column, "Write a date as YYYY-MM-DD, with a time such as 18:00Z if you need one."),
        ({ } dayFirst, { } monthFirst) when dayFirst != monthFirst =>
            (reader.HabitsOf(column) & (ColumnHabits.DayFirst | ColumnHabits.MonthFirst)) switch
            {
                ColumnHabits.DayFirst => dayFirst,
                ColumnHabits.MonthFirst => monthFirst,
                _ => Refuse<DateTimeOffset>(
                    column,
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"The day could come first or second. Write {dayFirst:yyyy-MM-dd} or {monthFirst:yyyy-MM-dd}.")),
            },
        var (dayFirst, monthFirst) => dayFirst ?? monthFirst,
    };

    /// <summary>Whether the cell is a number, in a column that may hold numbers or dates.</summary>
    public bool IsNumber(string column) => Text(column) is { } text && CellNumber.Readings(text) is not (null, null);

    /// <summary>A moment in seconds: a number as it stands, H:MM:SS from midnight, or a date counted from 1970.</summary>
    public double? Time(string column) =>
        IsNumber(column)
            ? Number(column)
            : ClockSeconds(Text(column) ?? "") ?? (Date(column) - DateTimeOffset.UnixEpoch)?.TotalSeconds;

    /// <summary>Decimal degrees, or degrees, minutes and seconds, with a sign or N or S.</summary>
    public double? Latitude(string column) => Degrees(column, "NS", 90);

    /// <summary>Decimal degrees, or degrees, minutes and seconds, with a sign or E or W.</summary>
    public double? Longitude(string column) => Degrees(column, "EW", 180);

    /// <summary>Records a problem that only the caller can see.</summary>
    public void Reject(string column, string causeAndRemedy)
    {
        IsValid = false;
        reader.Reject(line, $"{column}: {causeAndRemedy}");
    }

    private static double? ClockSeconds(string text) =>
        Clock().Match(text) is { Success: true } clock ? Sexagesimal(clock, 3600) : null;

    private static double Sexagesimal(Match match, double unit) => Enumerable.Range(0, 3)
        .Sum(place => Quantity.TryNumber(match.Groups[place + 1].Value.Replace(',', '.'), out var part)
            ? part * unit / Math.Pow(60, place)
            : 0);

    [GeneratedRegex(@"^([0-9]{1,5}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)$")]
    private static partial Regex Clock();

    [GeneratedRegex("""
        ^(?<side>[-−NSEW])?\s*([0-9]+(?:[.,][0-9]+)?)\s*[°º]?\s*
        (?:(?<![0-9])([0-5]?[0-9](?:[.,][0-9]+)?)\s*['′’]\s*(?:([0-5]?[0-9](?:[.,][0-9]+)?)\s*(?:["″”]|''))?)?\s*(?<side>[NSEW])?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Angle();

    private double? Degrees(string column, string sides, double limit)
    {
        if (Text(column) is not { } text || IsNumber(column))
        {
            return Number(column, -limit, limit);
        }

        var angle = Angle().Match(text.ToUpperInvariant());
        var side = angle.Groups["side"];
        var degrees = Sexagesimal(angle, 1);
        var hasOwnSide = side.Captures.Count <= 1 && $"{sides}-−".Contains(side.Value, StringComparison.Ordinal);
        return angle.Success && hasOwnSide && degrees <= limit
            ? side.Success && side.Value[0] != sides[0] ? -degrees : degrees
            : Refuse<double>(column, $"Write decimal degrees from -{limit} to {limit}.");
    }

    private double? Number(string column, string text, double min, double max, bool whole)
    {
        var (withPoint, withComma) = CellNumber.Readings(text);
        if (withPoint is not null && withComma is not null && withPoint != withComma)
        {
            // 1,250: the column's other cells decide, then the separator's country, then which reading is possible at all.
            switch (reader.HabitsOf(column) & (ColumnHabits.DecimalPoint | ColumnHabits.DecimalComma))
            {
                case ColumnHabits.DecimalComma:
                    withPoint = null;
                    break;
                case ColumnHabits.DecimalPoint:
                case ColumnHabits.None when reader.Separator != ';' && text.Contains('.', StringComparison.Ordinal)
                    && Fits(withPoint):
                    withComma = null;
                    break;
            }
        }

        return (Fits(withPoint), Fits(withComma)) switch
        {
            (true, true) when withPoint != withComma => Refuse<double>(
                column,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"That could be {withPoint} or {withComma}. Drop the thousands mark, or add a decimal place.")),
            (true, _) => withPoint,
            (_, true) => withComma,
            _ => Refuse<double>(column, $"Write a {(whole ? "whole " : "")}number{Quantity.Range(min, max)}."),
        };

        bool Fits(double? number) => number >= min && number <= max && (!whole || double.IsInteger(number.Value));
    }

    // "1,5 MB" becomes "1.5MB". What is ambiguous is left for the caller to refuse.
    private string WithPoint(string text)
    {
        var digits = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        var number = CellNumber.Readings(text[..digits]) switch
        {
            (null, var withComma) => withComma,
            ({ } withPoint, { } withComma) when withPoint != withComma =>
                reader.Separator == ';' || text.Contains(',', StringComparison.Ordinal) ? null : withPoint,
            var (withPoint, _) => withPoint,
        };
        return string.Create(CultureInfo.InvariantCulture, $"{number}{text[digits..]}");
    }

    private T? Refuse<T>(string column, string remedy)
        where T : struct
    {
        Reject(column, $"found {Spelling.Quote(Text(column)!)}. {remedy}");
        return null;
    }
}
