using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using UavAgent.Core.Library;

namespace UavAgent.Web.Search;

/// <summary>
/// One catalog in reading order: pinned items first, newest first, then the rest by title. Every item's title, category and id
/// are folded into one line of a single UTF-8 text, so a search is one vectorised scan for its longest word. Matching parts of
/// words suits people in a hurry, and scripts that join their articles or use no spaces.
/// </summary>
internal sealed class SearchIndex
{
    private const int MaxWords = 8;
    private const string ArabicArticle = "\u0627\u0644";

    private static readonly ConditionalWeakTable<Catalog, Lazy<SearchIndex>> Known = [];

    private readonly CatalogItem[] _items;
    private readonly byte[] _text;
    private readonly int[] _lineStarts;

    private SearchIndex(Catalog catalog)
    {
        var rows = catalog.Items.Select(item => (Item: item, Title: Folding.Fold(item.Title)))
            .OrderByDescending(row => row.Item.Pinned ? row.Item.Published.UtcTicks : -1)
            .ThenBy(row => row.Title, StringComparer.Ordinal).ToArray();
        _items = Array.ConvertAll(rows, row => row.Item);
        _lineStarts = new int[rows.Length + 1];
        var text = new ArrayBufferWriter<byte>();
        foreach (var (line, (item, title)) in rows.Index())
        {
            Encoding.UTF8.GetBytes($"{title} {Folding.Fold(item.Category)} {Folding.Fold(item.Id)}\n", text);
            _lineStarts[line + 1] = text.WrittenCount;
        }

        _text = text.WrittenSpan.ToArray();
        Categories = [.. _items.Select(item => item.Category).Distinct()
            .OrderBy(name => name.Length == 0).ThenBy(Folding.Fold, StringComparer.Ordinal)];
    }

    /// <summary>In alphabetical order, with the empty one last.</summary>
    public IReadOnlyList<string> Categories { get; }

    public static SearchIndex Of(Catalog catalog) =>
        Known.GetValue(catalog, static one => new Lazy<SearchIndex>(() => new SearchIndex(one))).Value;

    /// <summary>The unexpired items that have every word of the query, and the category if one is given.</summary>
    public IEnumerable<CatalogItem> Find(string query, string? category, DateTimeOffset? now)
    {
        var words = Folding.Fold(query).Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.Length > 4 && word.StartsWith(ArabicArticle, StringComparison.Ordinal) ? word[2..] : word)
            .Distinct().Select(Encoding.UTF8.GetBytes).OrderByDescending(word => word.Length).Take(MaxWords).ToArray();
        for (var line = NextMatch(words, 0); line < _items.Length; line = NextMatch(words, line + 1))
        {
            var item = _items[line];
            if ((category is null || item.Category == category) && !(item.Expires <= now))
            {
                yield return item;
            }
        }
    }

    private int NextMatch(byte[][] words, int line)
    {
        for (; words.Length > 0 && line < _items.Length; line++)
        {
            var found = _text.AsSpan(_lineStarts[line]).IndexOf(words[0]);
            if (found < 0)
            {
                return _items.Length;
            }

            found += _lineStarts[line];
            if (found >= _lineStarts[line + 1])
            {
                var after = Array.BinarySearch(_lineStarts, found);
                line = after >= 0 ? after : ~after - 1;
            }

            if (HasAll(_text.AsSpan(_lineStarts[line].._lineStarts[line + 1]), words.AsSpan(1)))
            {
                break;
            }
        }

        return line;
    }

    private static bool HasAll(ReadOnlySpan<byte> line, ReadOnlySpan<byte[]> words)
    {
        foreach (var word in words)
        {
            if (line.IndexOf(word) < 0)
            {
                return false;
            }
        }

        return true;
    }
}
