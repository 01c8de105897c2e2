using System.Buffers;
using System.Globalization;
using System.Text;

namespace UavAgent.Input;

/// <summary>
/// Writes RFC 4180 CSV that is safe to open in a spreadsheet: text that would run as a formula gets a leading apostrophe,
/// which <see cref="CsvReader"/> takes off again. Numbers are written as they are, so pass them as numbers.
/// </summary>
internal sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@＝＋－＠");

    // A spreadsheet in another locale splits on semicolons or tabs, so those are quoted too.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly TextWriter _text;

    /// <summary>Writes the header, and owns the writer.</summary>
    public CsvWriter(TextWriter text, params ReadOnlySpan<string> header)
    {
        _text = text;
        WriteRow([.. header]);
    }

    /// <summary>Creates or replaces a file, in UTF-8.</summary>
    public static CsvWriter Create(string path, params ReadOnlySpan<string> header) =>
        new(new StreamWriter(path, append: false, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)), header);

    /// <summary>Null is an empty cell, a time is ISO 8601 in UTC, and a duration is seconds.</summary>
    public void WriteRow(params ReadOnlySpan<object?> cells)
    {
        for (var at = 0; at < cells.Length; at++)
        {
            _text.Write(at == 0 ? "" : ",");
            _text.Write(Format(cells[at]));
        }

        _text.Write("\r\n");
    }

    public void Dispose() => _text.Dispose();

    /// <summary>Undoes the guard, and also the <c>="007"</c> that other programs write to keep a cell as text.</summary>
    internal static string Unguard(string cell) => cell switch
    {
        ['\'', ..] when IsFormula(cell) => cell[1..],
        ['=', '"', _, .., '"'] when cell.AsSpan().Count('"') == 2 => cell[2..^1],
        _ => cell,
    };

    private static bool IsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is [var first, ..] && FormulaStarts.Contains(first);

    private static string Format(object? cell) => cell switch
    {
        null or double.NaN => "",
        bool flag => flag ? "true" : "false",
        DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture),
        TimeSpan duration => Format(duration.TotalSeconds),
        int or long or short or double or float or decimal => Convert.ToString(cell, CultureInfo.InvariantCulture)!,
        _ => Guard(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""),
    };

    private static string Guard(string text)
    {
        text = IsFormula(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
