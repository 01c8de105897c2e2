using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>
/// A file's separator and header. Nothing is guessed from the data: the header is the row, among the first few, that names
/// most of the wanted columns under one of the usual separators.
/// </summary>
/// <param name="HeaderLine">The line on which the header ends.</param>
/// <param name="Columns">The position of each wanted column that is present.</param>
internal sealed record CsvLayout(char Separator, int HeaderLine, string[] Header, Dictionary<string, int> Columns)
{
    public const int MaxCellLength = 64 << 10;

    private const int RowsSearched = 50;

    // The tab comes first so that it wins a tie: a file of one column may hold unquoted commas.
    private const string Separators = "\t,;|";

    /// <param name="start">The first part of the file.</param>
    /// <exception cref="BadInputException">No row is a header with every required column, once.</exception>
    public static CsvLayout Find(string start, string name, IReadOnlyList<string> required, IReadOnlyList<string> optional)
    {
        var wanted = required.Concat(optional).Select(column => column.Split('|')).ToArray();
        var rows = (DeclaredSeparator(start) ?? Separators)
            .SelectMany(separator => FirstRows(start, separator))
            .Where(row => row.Cells.Any(cell => cell.Length > 0))
            .Select(row => new CsvLayout(row.Separator, row.Line, row.Cells, Match(row.Cells, wanted)))
            .ToArray();
        var needed = wanted[..required.Count].Select(names => names[0]).ToArray();
        var layout = rows.MaxBy(row => (row.Columns.Count, row.Columns.Count == 0 ? row.Filled : 0, -row.HeaderLine))
            ?? throw new BadInputException($"{name}: the file is empty. Start it with a header row: {string.Join(',', needed)}.");

        var problems = layout.Check(wanted, needed).Select(problem => $"{name} line {layout.HeaderLine}: {problem}").ToList();

        // Sorting a sheet can move its header down; the rows above it are then data, and must not be dropped as titles.
        var stray = rows.FirstOrDefault(row =>
            row.Separator == layout.Separator && row.HeaderLine < layout.HeaderLine && row.Filled >= Math.Max(3, layout.Filled));
        if (stray is not null && problems.Count == 0)
        {
            problems.Add($"{name} line {stray.HeaderLine}: this row is above the header (line {layout.HeaderLine}). "
                + "Move it below, or delete it.");
        }

        return problems.Count == 0 ? layout : throw new BadInputException(problems);
    }

    public static CsvParser Parser(TextReader text, char separator, BadDataFound? onBadQuotes = null) => new(
        text,
        new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = onBadQuotes,
            MaxFieldSize = MaxCellLength,
        },
        leaveOpen: true);

    /// <summary>Header names ignore case, spaces and punctuation.</summary>
    public static string Bare(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private int Filled => Header.Count(cell => cell.Length > 0);

    private static string? DeclaredSeparator(string start) =>
        start.TrimStart('\uFEFF', '"').Split(['\r', '\n'], 2)[0] is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var mark, ..]
        && mark is not ('"' or ' ')
            ? mark.ToString()
            : null;

    private static IEnumerable<(char Separator, int Line, string[] Cells)> FirstRows(string start, char separator)
    {
        using var parser = Parser(new StringReader(start), separator);
        for (var rows = 0; rows < RowsSearched && parser.Read(); rows++)
        {
            yield return (separator, parser.RawRow, [.. parser.Record!.Select(cell => cell.Trim())]);
        }
    }

    private static Dictionary<string, int> Match(string[] cells, string[][] wanted)
    {
        var bare = Array.ConvertAll(cells, Bare);
        return wanted.Select(names => (Name: names[0], At: PositionOf(names))).Where(column => column.At >= 0).ToDictionary();

        int PositionOf(string[] names) => names.Select(name => Array.IndexOf(bare, Bare(name))).FirstOrDefault(at => at >= 0, -1);
    }

    private IEnumerable<string> Check(string[][] wanted, string[] needed)
    {
        var absent = wanted.Select(names => names[0]).Where(column => !Columns.ContainsKey(column)).ToList();
        foreach (var (at, cell) in Header.Index().Where(cell => !Columns.ContainsValue(cell.Index) && Bare(cell.Item).Length > 0))
        {
            if (Columns.Values.Any(used => Bare(Header[used]) == Bare(cell)))
            {
                yield return $"two columns are named {Spelling.Quote(cell)}. Rename or delete one.";
            }
            else if (Spelling.Nearest(Bare(cell), absent) is { } meant)
            {
                // Other columns are the user's own notes, but ignoring a misspelt one would lose its values.
                absent.Remove(meant);
                yield return $"column {at + 1} is named {Spelling.Quote(cell)}. Did you mean \"{meant}\"? Rename it"
                    + (needed.Contains(meant) ? "." : "; a name unlike that one is ignored.");
            }
        }

        if (absent.Intersect(needed).ToArray() is [_, ..] missing)
        {
            yield return $"no column is named {string.Join(" or ", missing.Select(Spelling.Quote))}; "
                + $"found {Spelling.Quote(string.Join(", ", Header))}. The header needs {string.Join(", ", needed)}.";
        }
    }
}
