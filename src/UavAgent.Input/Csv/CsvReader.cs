using CsvHelper;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>
/// Streams a table as people save it. Open it, take typed cells from <see cref="Rows"/>, then call <see cref="ThrowIfInvalid"/>.
/// A bad cell is recorded with its line, cause and remedy, and reads as null.
/// </summary>
internal sealed class CsvReader : IDisposable
{
    public const int MaxProblems = 20;

    private readonly StreamReader _text;
    private readonly CsvLayout _layout;
    private readonly Dictionary<string, int> _positions;
    private readonly Dictionary<string, ColumnHabits> _habits = [];
    private readonly List<string> _problems = [];
    private int _problemCount;

    private CsvReader(StreamReader text, string name, IReadOnlyList<string> required, IReadOnlyList<string> optional)
    {
        (_text, Name) = (text, name);
        var start = new char[CsvLayout.MaxCellLength / 2];
        _layout = CsvLayout.Find(new string(start, 0, text.ReadBlock(start)), name, required, optional);
        _positions = required.Concat(optional).Select(column => column.Split('|')[0])
            .ToDictionary(column => column, column => _layout.Columns.GetValueOrDefault(column, -1));
    }

    /// <summary>The file's name, as messages give it.</summary>
    public string Name { get; }

    public bool HasProblems => _problemCount > 0;

    internal char Separator => _layout.Separator;

    /// <summary>A column may list other names for itself, as in "latitude|lat"; cells are asked for by the first.</summary>
    /// <exception cref="BadInputException">The file cannot be read, or has no header with the required columns.</exception>
    public static CsvReader Open(string path, IReadOnlyList<string> required, IReadOnlyList<string>? optional = null)
    {
        var text = TextFile.Open(path);
        try
        {
            return new CsvReader(text, path, required, optional ?? []);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    public bool Has(string column) => _positions[column] >= 0;

    /// <summary>Every row below the header that is not blank.</summary>
    public IEnumerable<CsvRow> Rows() => Read(Reject);

    /// <summary>Records a problem that only the caller can see.</summary>
    public void Reject(int line, string causeAndRemedy)
    {
        if (++_problemCount <= MaxProblems)
        {
            _problems.Add($"{Name} line {line}: {causeAndRemedy}");
        }
    }

    /// <exception cref="BadInputException">
    /// With the first <see cref="MaxProblems"/> problems, and a count of the rest.
    /// </exception>
    public void ThrowIfInvalid()
    {
        if (HasProblems)
        {
            var more = _problemCount - _problems.Count;
            throw new BadInputException(more == 0 ? _problems : [.. _problems, $"{Name}: and {more} more."]);
        }
    }

    public void Dispose() => _text.Dispose();

    internal int PositionOf(string column) => _positions[column];

    /// <summary>
    /// What the whole column shows of its conventions. It costs a second pass, so it waits for an ambiguous cell.
    /// </summary>
    internal ColumnHabits HabitsOf(string column)
    {
        if (!_habits.TryGetValue(column, out var habits))
        {
            var resumeAt = _text.BaseStream.Position;
            habits = _habits[column] = Read((_, _) => { }).Aggregate(
                ColumnHabits.None,
                (seen, row) => row.Text(column) is { } cell ? seen | CellNumber.HabitOf(cell) | CellDate.HabitOf(cell) : seen);
            _text.BaseStream.Position = resumeAt;
        }

        return habits;
    }

    private IEnumerable<CsvRow> Read(Action<int, string> reject)
    {
        _text.BaseStream.Position = 0;
        using var text = new StreamReader(_text.BaseStream, _text.CurrentEncoding, false, 64 << 10, leaveOpen: true);

        // A quote inside a cell (12" pipe) is plain text; one that opens a cell and does not close it would swallow rows.
        var badQuotes = false;
        using var parser = CsvLayout.Parser(text, Separator, bad => badQuotes |= bad.Field.AsSpan().TrimStart().StartsWith('"'));
        for (var line = 1; ; line = parser.RawRow + 1)
        {
            badQuotes = false;
            string[] cells;
            try
            {
                if (!parser.Read())
                {
                    yield break;
                }

                cells = parser.Record!;
            }
            catch (MaxFieldSizeException)
            {
                reject(line, $"a cell is longer than {CsvLayout.MaxCellLength} characters. Is a closing quote missing?");
                yield break;
            }

            if (line <= _layout.HeaderLine || Tidy(cells) is not (> 0 and var width) || RepeatsHeader(cells))
            {
                continue;
            }

            if (badQuotes)
            {
                reject(line, "a cell starts with a quote but does not end with one. Close it, and double any quote inside it.");
            }
            else if (width > _layout.Header.Length)
            {
                reject(line, $"the row has {width} cells, the header {_layout.Header.Length}. "
                    + $"Put a cell that contains {(Separator == '\t' ? "a tab" : $"\"{Separator}\"")} in double quotes.");
            }
            else
            {
                yield return new CsvRow(this, line, cells);
            }
        }
    }

    /// <returns>The number of cells up to the last one that is not empty.</returns>
    private static int Tidy(string[] cells)
    {
        var width = 0;
        for (var at = 0; at < cells.Length; at++)
        {
            // Joined files leave byte-order marks inside; DOS editors end a file with Ctrl-Z.
            cells[at] = cells[at].Trim(['\uFEFF', '\u200B', '\u001A', '\0']).Trim();
            width = cells[at].Length > 0 ? at + 1 : width;
        }

        return width;
    }

    // Files joined end to end repeat their header.
    private bool RepeatsHeader(string[] cells) =>
        cells.Length > 1 && cells.AsSpan().SequenceEqual(_layout.Header, StringComparer.OrdinalIgnoreCase);
}
