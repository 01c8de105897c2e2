using UavAgent.Anchor;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Hosting;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>
/// Lists what a node waits for and what it keeps. The searching and sorting read tables that any thread may read, so the node's
/// own thread only explains one page of items, however many there are.
/// </summary>
internal static class Stocktaking
{
    private const int AnchorsNamed = 4;

    public static async Task<Inventory> TakeAsync(NodeHost host, InventoryQuery query)
    {
        var catalog = host.Catalog;
        var matches = host.Parts.Shelf.Copies
            .Where(copy => copy.Id.Contains(query.Search, StringComparison.OrdinalIgnoreCase)
                || copy.Title.Contains(query.Search, StringComparison.OrdinalIgnoreCase))
            .ToList();
        var page = matches.OrderBy(copy => copy.Pinned ? 0 : IsOutdated(copy) ? 1 : 2)
            .ThenBy(copy => copy.Id, StringComparer.Ordinal)
            .Skip(query.Offset).Take(InventoryQuery.PageSize).ToList();
        var reasons = await host.Loop.AskAsync(() => page.ConvertAll(copy => Explain(host, copy)));
        var pending = host is AnchorHost anchor ? Pending(anchor) : [];
        return new Inventory(
            pending.Count,
            [.. pending.OrderBy(item => item.DueInSeconds).Take(InventoryQuery.PageSize)],
            matches.Count,
            [.. page.Zip(reasons, (copy, why) =>
                new KeptItem(copy.Id, copy.Title, copy.Bytes, copy.Pinned, IsOutdated(copy), why))]);

        bool IsOutdated(CatalogItem copy) => catalog.Find(copy.Id)?.Hash != copy.Hash;
    }

    private static List<PendingItem> Pending(AnchorHost host)
    {
        var now = host.Now;
        return [.. host.Desk.Tickets.Waiting.GroupBy(waiting => waiting.Ticket.ItemId).Select(item => new PendingItem(
            item.Key,
            host.Catalog.Find(item.Key)?.Title ?? item.Key,
            item.Count(),
            Math.Round(item.Max(waiting => now - waiting.Since).TotalSeconds),
            Math.Round(item.Min(waiting => waiting.Since + waiting.Ticket.Tad - now).TotalSeconds),
            host.Desk.Fetching.TryGetValue(item.Key, out var source) ? source : null))];
    }

    private static string Explain(NodeHost host, CatalogItem copy) => (host.Node, host.Catalog.IndexOf(copy.Id)) switch
    {
        (_, < 0) => "it has just left the catalog",
        _ when copy.Pinned => "every anchor keeps it",
        (AnchorNode anchor, var item) => anchor.Cache.Contains(item) ? anchor.Policy.Explain(item) : "held until it is collected",
        var (ferry, item) => ferry.Reports.Postings.Where(posting => !posting.Report.Holdings.Contains(item))
            .Select(posting => posting.Report.Anchor).Take(AnchorsNamed).ToList() is [_, ..] lacking
            ? $"not at {string.Join(", ", lacking)}, when last heard"
            : "no anchor is known to lack it",
    };
}
