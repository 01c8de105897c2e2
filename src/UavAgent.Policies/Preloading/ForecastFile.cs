using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Policies.Preloading;

/// <summary>
/// An operator's forecast: CSV with <c>content</c> and <c>popularity</c>, and optionally <c>anchor</c> and <c>tad</c>.
/// </summary>
internal static class ForecastFile
{
    /// <summary>Communities times items, which bounds the memory that a file can claim.</summary>
    private const long MaxCells = 20_000_000;

    /// <exception cref="BadInputException">With the line of each mistake.</exception>
    public static Forecast Read(string path)
    {
        using var csv = CsvReader.Open(path, ["content|path|id", "popularity|requests"], ["anchor", "tad"]);
        var items = new OrderedDictionary<string, int>(StringComparer.Ordinal);
        var communities =
            new OrderedDictionary<string, Dictionary<int, (double Popularity, TimeSpan Tad)>>(StringComparer.Ordinal);
        foreach (var row in csv.Rows())
        {
            row.Require("content", "popularity");
            var (id, anchor) = (row.Path("content"), row.Text("anchor") ?? CommunityForecast.AnyAnchor);
            var entry = (row.Number("popularity", 0, 1e15) ?? 0, row.Seconds("tad") ?? CommunityForecast.UnknownTad);
            if (anchor != CommunityForecast.AnyAnchor && !FleetPlan.IsValidName(anchor))
            {
                row.Reject(
                    "anchor", $"found {Spelling.Quote(anchor)}. Write an anchor's name, or leave it empty for every anchor.");
            }

            if (!row.IsValid)
            {
                continue;
            }

            items.TryAdd(id!, items.Count);
            communities.TryAdd(anchor, []);
            if (!communities[anchor].TryAdd(items[id!], entry))
            {
                row.Reject("content", $"{Spelling.Quote(id!)} is listed twice for this anchor. Delete one of the rows.");
            }

            if (items.Count > Catalog.MaxItems || (long)items.Count * communities.Count > MaxCells)
            {
                csv.Reject(row.Line, "the forecast is too large. List only the items that are worth pre-loading.");
                break;
            }
        }

        csv.ThrowIfInvalid();
        if (!communities.Values.Any(entries => entries.Values.Any(entry => entry.Popularity > 0)))
        {
            throw new BadInputException(
                $"{path}: no item has a popularity above 0. Add a row for each item that you expect requests for.");
        }

        return new Forecast(
            [.. items.Keys], [.. communities.Select(community => Dense(community.Key, community.Value, items.Count))]);
    }

    private static CommunityForecast Dense(string anchor, Dictionary<int, (double Popularity, TimeSpan Tad)> entries, int count)
    {
        var (popularity, tad) = (new double[count], Enumerable.Repeat(CommunityForecast.UnknownTad, count).ToArray());
        foreach (var (item, entry) in entries)
        {
            (popularity[item], tad[item]) = entry;
        }

        return new CommunityForecast(anchor, popularity, tad);
    }
}
