using Microsoft.AspNetCore.Http;
using UavAgent.Core.Library;
using UavAgent.Web.Content;
using UavAgent.Web.Search;

namespace UavAgent.Web.Portal;

/// <summary>
/// The home page, search results, categories and "my requests". Every list is cut, so no catalog makes a page large.
/// </summary>
internal sealed class ListPages(IContentDesk desk, MyRequests requests, PageFrame frame)
{
    private const int PageSize = 25;
    private const int HomeRows = 6;
    private const int HomeCategories = 12;
    private const int QueryLength = 200;
    private const int DirectLinkLength = 400;

    public Task HomeAsync(HttpContext context)
    {
        var (page, catalog) = (frame.Begin(context), desk.Catalog);
        var index = SearchIndex.Of(catalog);
        var (items, mine) = (index.Find("", null, desk.UtcNow), requests.Of(context));
        page.Add($"<h1 class=unseen>{page.Say("title")}</h1>");
        AddSection(page, "alerts", items.TakeWhile(item => item.Pinned), mine, "/browse?only=alerts");
        if (catalog.Count == 0)
        {
            context.Response.Headers["Refresh"] = "15";
            page.Add($"<p class=\"panel wait\">{Problem.NoCatalog.Sentence(page.Language)}</p>");
            return frame.SendAsync(page, title: null);
        }

        AddSearch(page, "");
        page.Add($"<h2>{page.Say("categories")}</h2>");
        AddCategories(page, index.Categories.Take(HomeCategories));
        if (index.Categories.Count > HomeCategories)
        {
            page.Add($"<a class=more href=\"/categories\">{page.Say("all.categories")}</a>");
        }

        AddSection(page, "availableNow", items.Where(item => !item.Pinned && IsHere(item)), mine, "/browse?only=available");
        page.Add($"<a class=\"button quiet\" href=\"/browse\">{page.Say("everything")}</a>");
        return frame.SendAsync(page, title: null);
    }

    public Task BrowseAsync(HttpContext context)
    {
        var (page, request) = (frame.Begin(context), context.Request);
        var (query, category, only) =
            (request.Query["q"].ToString().Trim(), (string?)request.Query["category"], request.Query["only"]);
        var title = query.Length > 0 ? page.Say("resultsFor", $"\u2068{Wording.Shorten(query, 60)}\u2069")
            : category is not null ? NameOf(category, page)
            : page.Say(only == "alerts" ? "alerts" : only == "available" ? "availableNow" : "everything");
        var found = SearchIndex.Of(desk.Catalog).Find(query, category, desk.UtcNow);
        found = only == "alerts" ? found.TakeWhile(item => item.Pinned) : only == "available" ? found.Where(IsHere) : found;

        // Alerts, then what can be opened now, then the rest. Only as many as could reach this page are kept.
        var (skipped, total) = (Skipped(request), 0);
        var kept = skipped + PageSize;
        List<CatalogItem> first = [], rest = [];
        foreach (var item in found)
        {
            total++;
            if (first.Count < kept && (item.Pinned || IsHere(item) ? first : rest) is var list && list.Count < kept)
            {
                list.Add(item);
            }
        }

        page.Add($"<h1><bdi>{title}</bdi></h1>");
        AddSearch(page, query.Length <= QueryLength ? query : "");
        page.Add($"<p class=facts>{(total == 0 ? page.Say("nothingFound") : page.Say("found", $"{total}"))}</p>");
        AddRows(page, [.. first.Concat(rest).Skip(skipped).Take(PageSize)], requests.Of(context));
        AddPager(page, skipped, total);
        return frame.SendAsync(page, title);
    }

    public Task CategoriesAsync(HttpContext context)
    {
        var (page, all, skipped) = (frame.Begin(context), SearchIndex.Of(desk.Catalog).Categories, Skipped(context.Request));
        page.Add($"<h1>{page.Say("categories")}</h1>");
        AddCategories(page, all.Skip(skipped).Take(PageSize));
        AddPager(page, skipped, all.Count);
        return frame.SendAsync(page, page.Say("categories"));
    }

    public Task RequestsAsync(HttpContext context)
    {
        var (page, mine) = (frame.Begin(context), requests.Of(context).Where(one => !desk.IsExpired(one.Item)).ToList());
        page.Add($"<h1>{page.Say("myRequests")}</h1>");
        page.Add($"<p class=facts>{page.Say(mine.Count == 0 ? "noRequests" : "requestsKept")}</p>");
        AddRows(page, [.. mine.Select(one => one.Item)], mine);
        page.Add($"<a class=\"button quiet\" href=\"/\">{page.Say("backToLibrary")}</a>");
        return frame.SendAsync(page, page.Say("myRequests"));
    }

    private static int Skipped(HttpRequest request) =>
        int.TryParse(request.Query["page"], out var number) ? (Math.Clamp(number, 1, Catalog.MaxItems) - 1) * PageSize : 0;

    private static string NameOf(string category, Page page) =>
        category.Length == 0 ? page.Say("other") : Wording.Shorten(category, 60);

    private static void AddSearch(Page page, string query)
    {
        page.Add($"<form role=search action=\"/browse\"><label for=q>{page.Say("searchLabel")}</label>");
        page.Add($"<input id=q name=q type=search maxlength={QueryLength} value=\"{query}\">");
        page.Add($"<button>{page.Say("search")}</button></form>");
    }

    private static void AddCategories(Page page, IEnumerable<string> categories)
    {
        page.Add($"<ul class=categories>");
        foreach (var category in categories)
        {
            page.Add($"<li><a href=\"/browse?category={Uri.EscapeDataString(category)}\">");
            page.Add($"<bdi>{NameOf(category, page)}</bdi></a>");
        }

        page.Add($"</ul>");
    }

    private static void AddPager(Page page, int skipped, int total)
    {
        var number = (skipped / PageSize) + 1;
        if (skipped + PageSize < total)
        {
            page.Add($"<a class=button rel=next href=\"{Link(number + 1)}\">{page.Say("next")}</a>");
        }

        if (number > 1)
        {
            page.Add($"<a class=\"button quiet\" rel=prev href=\"{Link(number - 1)}\">{page.Say("previous")}</a>");
        }

        string Link(int to) => PageFrame.LinkWith(page.Context.Request, "page", $"{to}");
    }

    private bool IsHere(CatalogItem item) => desk.FindServable(item.Id) is not null;

    private void AddSection(Page page, string name, IEnumerable<CatalogItem> items, IReadOnlyList<MyRequest> mine, string all)
    {
        var shown = items.Take(HomeRows + 1).ToList();
        if (shown.Count > 0)
        {
            page.Add($"<h2>{page.Say(name)}</h2>");
            AddRows(page, [.. shown.Take(HomeRows)], mine);
        }

        if (shown.Count > HomeRows)
        {
            page.Add($"<a class=more href=\"{all}\">{page.Say($"all.{name}")}</a>");
        }
    }

    private void AddRows(Page page, List<CatalogItem> items, IReadOnlyList<MyRequest> mine)
    {
        page.Add($"<ul class=items>");
        foreach (var item in items)
        {
            AddRow(page, item, mine.FirstOrDefault(one => one.Item.Id == item.Id));
        }

        page.Add($"</ul>");
    }

    private void AddRow(Page page, CatalogItem item, MyRequest? mine)
    {
        var (copy, language) = (desk.FindServable(item.Id), page.Language);

        // One tap opens what a browser shows well by itself. The rest is on the item's page.
        var direct = copy is not null && mine is null && !ShortText.Fits(copy)
            && ItemHeaders.Of(copy).Kind is MediaKind.Text or MediaKind.Pdf or MediaKind.Image
            && ContentAddress.Of(item.Id) is { Length: <= DirectLinkLength } address ? address : null;
        page.Add($"<li><a class=\"{(item.Pinned ? "alert" : "")}\" href=\"{direct ?? ItemPage.AddressOf(item)}\">");
        page.Add($"<b><bdi>{Wording.TitleOf(item)}</bdi></b> ");
        var (style, state) = copy is not null ? ("here", "availableNow")
            : mine?.Waiting is not null ? ("wait", "requested")
            : mine?.Refusal is not null ? ("wait", "failed")
            : ("away", "onRequest");
        page.Add($"<span class=\"state {style}\">{page.Say(state)}</span>");
        page.Add($" <span class=facts>{Wording.Facts(copy ?? item, language)}</span>");
        if (copy is not null && copy.Hash != item.Hash)
        {
            page.Add($" <span class=\"note old\">{Wording.Outdated(copy, desk.UtcNow, language)}</span>");
        }
        else if (copy is null && mine?.Waiting is { } ticket)
        {
            var forecast = string.Join(' ', Wording.Sentences(Estimate.Of(desk, item, ticket), language));
            page.Add($" <span class=note>{forecast}</span>");
        }
        else if (item.Pinned && Wording.Age(item, desk.UtcNow, language) is { } age)
        {
            page.Add($" <span class=note>{page.Say("updated", age)}</span>");
        }

        page.Add($"</a>");
    }
}
