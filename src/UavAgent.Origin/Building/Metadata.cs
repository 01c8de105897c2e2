using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <summary>What one row of the metadata file says of an item. Null leaves the default.</summary>
internal sealed record Metadata(int Line, string? Title, string? Category, TimeSpan? Tad, bool Pinned, DateTimeOffset? Expires)
{
    /// <returns>The rows by the id of their file.</returns>
    /// <exception cref="BadInputException">A row is malformed, or does not name exactly one file.</exception>
    public static Dictionary<string, Metadata> Read(string path, string folder, IReadOnlyList<LibraryFile> files)
    {
        using var csv = CsvReader.Open(path, ["path"], ["title", "category", "tad", "pinned", "expires"]);
        var ids = files.Select(file => file.Id).ToHashSet(StringComparer.Ordinal);
        var looseIds = new Lazy<ILookup<string, string>>(() => ids.ToLookup(LooseName.KeyOf));
        var rows = new Dictionary<string, Metadata>(StringComparer.Ordinal);
        var unmatched = 0;
        foreach (var row in csv.Rows().Where(row => row.Require("path")))
        {
            var metadata = new Metadata(
                row.Line,
                Label(row, "title"),
                Label(row, "category"),
                row.Seconds("tad"),
                row.Boolean("pinned") ?? false,
                row.Date("expires"));
            var typed = row.Text("path")!;
            var matches = Spellings(typed, Path.GetFileName(folder))
                .Select(spelling => ids.Contains(spelling) ? [spelling] : looseIds.Value[LooseName.KeyOf(spelling)].ToArray())
                .FirstOrDefault(found => found.Length > 0);
            switch (matches)
            {
                case null:
                    // A suggestion searches every name, so it is made only for the problems that will be shown.
                    var advice = ++unmatched <= CsvReader.MaxProblems ? Advise(row.Path("path")!, ids) : "";
                    row.Reject("path", $"the library has no file {Spelling.Quote(typed)}. {advice}");
                    break;
                case [var first, var second, ..]:
                    row.Reject("path", $"this could be {Spelling.Quote(first)} or {Spelling.Quote(second)}. Spell it exactly.");
                    break;
                case [var id] when !rows.TryAdd(id, metadata):
                    row.Reject("path", $"line {rows[id].Line} already describes {Spelling.Quote(id)}. Keep one row.");
                    break;
            }
        }

        csv.ThrowIfInvalid();
        return rows;
    }

    /// <summary>One line of text, for a list on a phone.</summary>
    public static string OneLine(string text) =>
        string.Join(' ', text.Split([.. text.Where(char.IsControl), ' '], StringSplitOptions.RemoveEmptyEntries));

    private static string? Label(CsvRow row, string column)
    {
        if (row.Text(column)?.Length > CatalogRules.MaxLabelLength)
        {
            row.Reject(column, $"shorten it to {CatalogRules.MaxLabelLength} characters.");
        }

        return row.Text(column) is { } text ? OneLine(text) : null;
    }

    // As typed; with Windows separators and a leading ./ put right; as a path from above the folder.
    private static IEnumerable<string> Spellings(string typed, string folderName)
    {
        yield return typed;
        var parts = typed.Split('/', '\\').Where(part => part is not ("" or ".")).ToArray();
        yield return string.Join('/', parts);
        foreach (var (at, _) in parts.Index().Where(part => part.Item == folderName))
        {
            yield return string.Join('/', parts[(at + 1)..]);
        }
    }

    private static string Advise(string typed, HashSet<string> ids) =>
        (ids.FirstOrDefault(id => Path.GetFileName(id) == Path.GetFileName(typed)) ?? Spelling.Nearest(typed, ids)) is { } nearest
            ? $"Did you mean {Spelling.Quote(nearest)}?"
            : "Write a file's path below the library's folder, or delete the row.";
}
