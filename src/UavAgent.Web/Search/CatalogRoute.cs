using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using UavAgent.Core.Library;
using UavAgent.Web.Content;

namespace UavAgent.Web.Search;

/// <summary><c>GET /api/catalog</c>.</summary>
internal sealed class CatalogRoute(IContentDesk desk, Problems problems)
{
    public const string Path = "/api/catalog";

    private const int DefaultLimit = 100;
    private const int MaxLimit = 1000;

    public Task HandleAsync(HttpContext context)
    {
        var (query, catalog) = (context.Request.Query, desk.Catalog);
        if (Number(query["offset"], 0) is not { } offset || Number(query["limit"], DefaultLimit) is not (> 0 and var asked))
        {
            return problems.SendAsync(context, Problem.BadPage);
        }

        if (catalog == Catalog.Empty)
        {
            return problems.SendAsync(context, Problem.NoCatalog);
        }

        var (total, limit) = (0, Math.Min(asked, MaxLimit));
        List<CatalogItem> page = [];
        foreach (var item in SearchIndex.Of(catalog).Find(query["q"].ToString(), query["category"], desk.UtcNow))
        {
            if (total++ >= offset && page.Count < limit)
            {
                page.Add(item);
            }
        }

        var next = new QueryBuilder(query.Where(pair => !pair.Key.Equals("offset", StringComparison.OrdinalIgnoreCase)))
        {
            { "offset", (offset + page.Count).ToString(CultureInfo.InvariantCulture) },
        };
        return JsonAnswer.SendAsync(context, StatusCodes.Status200OK, json =>
        {
            json.WriteStartArray("items");
            foreach (var item in page)
            {
                json.WriteStartObject();
                json.WriteString("id", item.Id);
                json.WriteString("title", item.Title);
                json.WriteString("category", item.Category);
                json.WriteNumber("bytes", item.Bytes);
                var copy = desk.FindServable(item.Id);
                json.WriteBoolean("cached", copy is not null);
                json.WriteBoolean("outdated", copy is not null && copy.Hash != item.Hash);
                json.WriteBoolean("pinned", item.Pinned);
                json.WriteString("url", ContentAddress.Of(item.Id));
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteNumber("total", total);
            json.WriteString("next", offset + page.Count < total ? Path + next : null);
            json.WriteNumber("version", catalog.Stamp.Version);
        });
    }

    private static int? Number(string? text, int fallback) => string.IsNullOrEmpty(text) ? fallback
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
        : null;
}
