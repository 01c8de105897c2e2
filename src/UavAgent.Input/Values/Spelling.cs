namespace UavAgent.Input;

/// <summary>Helps a message say what was probably meant, and quote what was typed.</summary>
internal static class Spelling
{
    private const int LongestQuote = 120;

    /// <summary>The known name that is fewest slips of the keyboard away, or null if none is near.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        var typed = name.ToUpperInvariant();
        var allowed = Math.Min(Math.Max(1, (typed.Length + 1) / 3), 8);
        string? nearest = null;
        string? related = null;
        foreach (var candidate in known)
        {
            var distance = Math.Abs(candidate.Length - typed.Length) > allowed
                ? int.MaxValue
                : Distance(typed, candidate.ToUpperInvariant(), allowed);
            if (distance <= allowed)
            {
                (nearest, allowed) = (candidate, distance - 1);
            }
            else if (Math.Min(typed.Length, candidate.Length) >= 3
                && (candidate.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                    || name.StartsWith(candidate, StringComparison.OrdinalIgnoreCase)))
            {
                related ??= candidate;
            }
        }

        return nearest ?? related;
    }

    /// <summary>A sentence that starts with a space and suggests the nearest name, or nothing.</summary>
    public static string Suggest(string name, IEnumerable<string> known) =>
        Nearest(name, known) is { } nearest ? $" Did you mean {Quote(nearest)}?" : "";

    /// <summary>A user's text, quoted, short enough for a message and with nothing that a terminal would obey.</summary>
    public static string Quote(string text) =>
        $"\"{Printable(text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text)}\"";

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\u{(int)c:x4}" : $"{c}")) : text;

    // Optimal string alignment: an insertion, a deletion, a substitution or a swap of neighbours costs 1.
    private static int Distance(string a, string b, int limit)
    {
        int[] older = new int[b.Length + 1], previous = [.. Enumerable.Range(0, b.Length + 1)], row = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            var least = row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(previous[j], row[j - 1]) + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }

                least = Math.Min(least, row[j]);
            }

            if (least > limit)
            {
                return int.MaxValue;
            }

            (older, previous, row) = (previous, row, older);
        }

        return previous[b.Length];
    }
}
