using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Http;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Web.Content;
using UavAgent.Web.Limits;

namespace UavAgent.Web.Portal;

/// <summary><c>/item/KEY</c>: open an item, ask for it, or wait for it. Only posting its form makes a request.</summary>
internal sealed class ItemPage(
    IContentDesk desk, PortalOptions options, RequestLedger ledger, MyRequests requests, PageFrame frame, Problems problems)
{
    public const string Prefix = "/item/";

    private const int TitleLength = 500;

    /// <summary>As <see cref="Catalog.KeyOf"/>: short whatever the id, and the same in every catalog.</summary>
    public static ulong KeyOf(string id) => ContentHash.Of(Encoding.UTF8.GetBytes(id)).Prefix;

    public static string AddressOf(CatalogItem item) => $"{Prefix}{KeyOf(item.Id):x16}";

    public Task HandleAsync(HttpContext context)
    {
        var catalog = desk.Catalog;
        var index =
            ContentQuery.ParseKey(context.Request.Path.Value.AsSpan(Prefix.Length)) is { } key ? catalog.IndexOf(key) : -1;
        if (index < 0 || desk.IsExpired(catalog[index]))
        {
            return problems.SendAsync(context, index < 0 ? Problem.NotFound : Problem.Of(Refusal.Withdrawn));
        }

        var item = catalog[index];
        if (HttpMethods.IsPost(context.Request.Method))
        {
            return RequestAsync(context, item);
        }

        var (page, mine) = (Begin(context, item), requests.Find(context, item));
        var state = desk.FindServable(item.Id) is { } copy
                ? AddAvailable(page, item, copy, mine is { Waiting: null, Refusal: null } ? mine.Ticket : null)
            : mine?.Waiting is { } ticket ? AddWaiting(page, item, ticket, AddressOf(item))
            : AddForm(page, item, mine?.Refusal);
        return frame.SendAsync(page, $"{state}: {Wording.TitleOf(item)}");
    }

    /// <summary>For a browser that went straight to the content, and is given it as soon as it is here.</summary>
    public Task SendWaitingAsync(HttpContext context, CatalogItem item, Ticket ticket)
    {
        var page = Begin(context, item);
        var state = AddWaiting(page, item, ticket, ContentAddress.Of(ticket));
        return frame.SendAsync(page, $"{state}: {Wording.TitleOf(item)}", StatusCodes.Status202Accepted);
    }

    private static string Seconds(TimeSpan tad) => tad.TotalSeconds.ToString(CultureInfo.InvariantCulture);

    private static async Task<string?> ReadTadAsync(HttpRequest request)
    {
        try
        {
            return request.HasFormContentType ? (string?)(await request.ReadFormAsync())["tad"] : null;
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            return "";
        }
    }

    private async Task RequestAsync(HttpContext context, CatalogItem item)
    {
        var text = await ReadTadAsync(context.Request);
        if ((text is null ? options.TadOf(item) : ContentQuery.ParseTad(text)) is not { } tad)
        {
            await problems.SendAsync(context, Problem.BadTad(text!));
            return;
        }

        var admission = desk.FindServable(item.Id) is null ? requests.Make(context, item, tad) : default;
        try
        {
            await (admission.Ticket ?? Task.CompletedTask);
            await (admission.Refusal is { } refusal
                ? problems.SendAsync(context, refusal)
                : context.RedirectAsync(StatusCodes.Status303SeeOther, AddressOf(item)));
        }
        catch (OperationCanceledException)
        {
            await problems.SendAsync(context, Problem.Stopping);
        }
    }

    private Page Begin(HttpContext context, CatalogItem item)
    {
        var page = frame.Begin(context);
        page.Add($"<h1><bdi>{Wording.TitleOf(item, TitleLength)}</bdi></h1>");
        page.Add($"<p class=facts>{Wording.Facts(item, page.Language)}</p>");
        return page;
    }

    /// <returns>The state, for the page's title, which a screen reader speaks first. So do the two methods below.</returns>
    private string AddAvailable(Page page, CatalogItem item, CatalogItem copy, Ticket? delivered)
    {
        var state = page.Say(delivered is null ? "availableNow" : "arrived");
        var address = delivered is null ? ContentAddress.Of(item.Id) : ContentAddress.Of(delivered);
        page.Add($"<div class=\"panel here\"><h2>{state}</h2>");
        if (copy.Hash != item.Hash)
        {
            page.Add($"<p class=old>{Wording.Outdated(copy, desk.UtcNow, page.Language)}</p>");
        }
        else if (Wording.Age(copy, desk.UtcNow, page.Language) is { } age)
        {
            page.Add($"<p>{page.Say("updated", age)}</p>");
        }

        page.Add($"</div>");
        if (ShortText.Read(desk, copy) is { } text)
        {
            ShortText.Add(page, text);
            if (delivered is null && HttpMethods.IsGet(page.Context.Request.Method))
            {
                ledger.CountHit(page.Context, item, options.TadOf(item));
            }
        }
        else if (ItemHeaders.Of(copy).Kind is (MediaKind.Video or MediaKind.Audio) and var kind)
        {
            var tag = kind == MediaKind.Video ? "video" : "audio";
            page.Add($"<{tag} controls playsinline preload=metadata src=\"{address}\"></{tag}>");
        }

        page.Add($"<a class=button href=\"{address}\">{page.Say("open")}</a>");
        page.Add($"<a class=\"button quiet\" href=\"{address}\" download>{page.Say("save")}</a>");
        return state;
    }

    private string AddWaiting(Page page, CatalogItem item, Ticket ticket, string next)
    {
        var (state, estimate) = (page.Say("requested"), Estimate.Of(desk, item, ticket));
        page.Add($"<div class=\"panel wait\"><h2>{state}</h2>");
        foreach (var sentence in Wording.Sentences(estimate, page.Language))
        {
            page.Add($"<p>{sentence}</p>");
        }

        page.Add($"</div><p>{page.Say("mayLeave")}</p><a class=button href=\"/\">{page.Say("backToLibrary")}</a>");
        if (estimate.UplinkStarts > TimeSpan.FromMinutes(1))
        {
            page.Add($"<form method=post action=\"{AddressOf(item)}\">");
            page.Add($"<button class=quiet name=tad value=0>{page.Say("hurry")}</button></form>");
        }

        // A page that reloads interrupts a screen reader, so it can be stopped (WCAG 2.2.1).
        if (page.Context.Request.Query.ContainsKey("still"))
        {
            page.Add($"<p class=facts><a href=\"{next}\">{page.Say("checkNow")}</a></p>");
        }
        else
        {
            page.Context.Response.Headers["Refresh"] = $"{estimate.PollSeconds}; url={next}";
            page.Add($"<p class=facts>{page.Say("refreshes")} ");
            page.Add($"<a href=\"{AddressOf(item)}?still\">{page.Say("stopRefreshing")}</a></p>");
        }

        return state;
    }

    private string AddForm(Page page, CatalogItem item, Problem? lastRefusal)
    {
        var (state, outlook, usual) = (page.Say("notHere"), desk.Outlook, options.TadOf(item));
        page.Add($"<div class=panel><h2>{state}</h2><p>{lastRefusal?.Sentence(page.Language) ?? page.Say("canFetch")}</p></div>");
        page.Add($"<form method=post action=\"{AddressOf(item)}\">");

        // Urgency decides how long a ferry is waited for before the uplink is used, so it means nothing unless there are both.
        var hasChoice = outlook.HasFerries && outlook.Uplink != UplinkState.Absent;
        if (hasChoice)
        {
            page.Add($"<fieldset><legend>{page.Say("howUrgent")}</legend>");
            (string Name, TimeSpan Tad)[] choices =
                [("normal", usual), ("urgent", TimeSpan.Zero), ("patient", options.PatientTad)];
            var offered = choices.Where(one => one.Name != "patient" || one.Tad > usual).DistinctBy(one => one.Tad);
            foreach (var (name, tad) in offered.OrderBy(one => one.Tad))
            {
                page.Add($"<label><input type=radio name=tad value=\"{Seconds(tad)}\"{(tad == usual ? " checked" : "")}>");
                page.Add($"<span><b>{page.Say($"urgency.{name}")}</b> {Forecast(tad)}</span></label>");
            }

            page.Add($"</fieldset>");
        }
        else
        {
            page.Add($"<p>{Forecast(usual)}</p>");
        }

        page.Add($"<button>{page.Say("request")}</button></form><p>{page.Say("notACall")}</p>");
        if (hasChoice)
        {
            page.Add($"<p class=facts>{page.Say("shareUplink")}</p>");
        }

        if (outlook is { HasFerries: true, FerryShare: { } share })
        {
            page.Add($"<p class=facts>{page.Say("ferryShare", $"{Math.Round(10 * share)}")}</p>");
        }

        return state;

        string Forecast(TimeSpan tad) => string.Join(' ', Wording.Sentences(Estimate.Of(outlook, item, tad), page.Language));
    }
}
