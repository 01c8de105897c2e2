using System.Globalization;
using System.Text;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Demand;

/// <summary>
/// Reads MovieLens as GroupLens publishes it: <c>u.data</c> (100K) or <c>ratings.dat</c> (1M and 10M). A rating is a request.
/// The user and item files beside it are optional. They give each film its first genre as a category, and each user an anchor by
/// the first digit of their ZIP code, which is a region of the United States. Without one it goes by the user's number.
/// </summary>
internal static class GroupLens
{
    public const int Anchors = 8;

    private const int MaxLineLength = 4096;

    /// <summary><c>u.item</c> has a flag for each of these, in this order, after five other fields.</summary>
    private static readonly string[] Genres =
    [
        "unknown", "Action", "Adventure", "Animation", "Children's", "Comedy", "Crime", "Documentary", "Drama", "Fantasy",
        "Film-Noir", "Horror", "Musical", "Mystery", "Romance", "Sci-Fi", "Thriller", "War", "Western",
    ];

    private static readonly Edition[] Editions =
    [
        new("u.data", "\t", "u.user", "u.item", "|", 5 + Genres.Length,
            film => Genres.ElementAtOrDefault(Array.IndexOf(film, "1", 5) - 5) ?? ""),
        new("ratings.dat", "::", "users.dat", "movies.dat", "::", 3, film => film[^1].Split('|')[0]),
    ];

    /// <returns>Null if the file's name is not one of GroupLens's.</returns>
    /// <exception cref="BadInputException">With the line and cause of the first problem.</exception>
    public static Trace? TryRead(string path)
    {
        if (Array.Find(Editions, one => one.Ratings.Equals(Path.GetFileName(path), StringComparison.OrdinalIgnoreCase))
            is not { } edition)
        {
            return null;
        }

        var regions = Beside(path, edition.Users, edition.Separator, 5, RegionOf);
        var genres = Beside(path, edition.Films, edition.Separator, edition.FilmFields, edition.GenreOf);
        var rows = new List<TraceRow>();
        var (films, anchors) = (new OrderedDictionary<long, bool>(), new OrderedDictionary<long, int>());
        foreach (var line in Lines(path, edition.RatingSeparator, fields: 4))
        {
            var user = line.Number(0, "user");
            films.TryAdd(line.Number(1, "film"), true, out var film);
            anchors.TryAdd((regions.GetValueOrDefault(user) ?? user) % Anchors, line.At, out var anchor);
            rows.Add(new TraceRow(line.Number(3, "time"), anchor, film, Tad: null));
            if (films.Count > Catalog.MaxItems || Math.Abs(rows[^1].Seconds - rows[0].Seconds) > Limits.Hours * 3600)
            {
                throw line.Problem($"the file spans more than 25 years or {Catalog.MaxItems:N0} films. Use a part of it.");
            }
        }

        return rows.Count == 0
            ? throw new BadInputException($"{path}: there are no ratings. Use the file as GroupLens publishes it.")
            : new Trace(
                path,
                [.. rows.OrderBy(row => row.Seconds)],
                [.. films.Keys.Select(film => new TraceContent(Text(film), Bytes: null, genres.GetValueOrDefault(film, "")))],
                [.. anchors.Select(anchor => new TraceAnchor(Text(anchor.Key), anchor.Value))]);
    }

    private static long? RegionOf(string[] user) => user[4] is [>= '0' and <= '9' and var digit, ..] ? digit - '0' : null;

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);

    private static Dictionary<long, T> Beside<T>(
        string ratings, string name, string separator, int fields, Func<string[], T> read)
    {
        var (path, table) = (Path.Combine(Path.GetDirectoryName(ratings) ?? "", name), new Dictionary<long, T>());
        foreach (var line in File.Exists(path) ? Lines(path, separator, fields) : [])
        {
            table[line.Number(0, "id")] = read(line.Fields);
        }

        return table;
    }

    /// <summary>Titles are Latin-1 in some editions and UTF-8 in others. No title is used, and Latin-1 reads any byte.</summary>
    private static IEnumerable<Line> Lines(string path, string separator, int fields)
    {
        using var text = Open(path);
        for (var at = 1; text.ReadLine() is { } content; at++)
        {
            var line = new Line(path, at, content.Split(separator, StringSplitOptions.TrimEntries));
            if (!string.IsNullOrWhiteSpace(content))
            {
                yield return at > Limits.TraceRows
                    ? throw line.Problem($"the file has more than {Limits.TraceRows:N0} lines. Use a part of it.")
                    : line.Fields.Length >= fields && content.Length <= MaxLineLength ? line
                    : throw line.Problem(
                        $"expected {fields} fields separated by {(separator == "\t" ? "tabs" : separator)}, and found "
                        + $"{line.Fields.Length}. Use the file as GroupLens publishes it.");
            }
        }
    }

    private static StreamReader Open(string path)
    {
        try
        {
            return new StreamReader(path, Encoding.Latin1);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{path}: it cannot be read. Check its name and permissions. {error.Message}");
        }
    }

    /// <param name="Separator">Of the user and film files.</param>
    private sealed record Edition(
        string Ratings, string RatingSeparator, string Users, string Films, string Separator, int FilmFields,
        Func<string[], string> GenreOf);

    private sealed record Line(string Path, int At, string[] Fields)
    {
        public long Number(int field, string name) =>
            long.TryParse(Fields[field], NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? number
                : throw Problem($"{name}: found {Spelling.Quote(Fields[field])}. Write a whole number, and no header.");

        public BadInputException Problem(string causeAndRemedy) => new($"{Path} line {At}: {causeAndRemedy}");
    }
}
