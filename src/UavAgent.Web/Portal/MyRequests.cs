using Microsoft.AspNetCore.Http;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Web.Content;
using UavAgent.Web.Limits;

namespace UavAgent.Web.Portal;

/// <param name="Ticket">Null once the anchor has forgotten the request.</param>
internal sealed record MyRequest(CatalogItem Item, Ticket? Ticket)
{
    public Ticket? Waiting => Ticket is { Outcome.IsCompleted: false } ? Ticket : null;

    public Problem? Refusal => Ticket?.Outcome is { IsCompletedSuccessfully: true, Result: { Source: Source.Unserved } outcome }
        ? Problem.Of(outcome.Refusal)
        : null;
}

/// <summary>
/// What one person has asked for, without an account. A cookie lists it, and outlasts a restart or a new address. The recent
/// requests of the same address are added, because a phone's sign-in window shares no cookies with its browser.
/// </summary>
internal sealed class MyRequests(IContentDesk desk, RequestLedger ledger)
{
    private const string CookieName = "requests";
    private const int Remembered = 30;

    /// <summary>One for each item that is still in the catalog, newest first.</summary>
    public IReadOnlyList<MyRequest> Of(HttpContext context)
    {
        var catalog = desk.Catalog;
        var byAddress =
            ledger.TicketsOf(context).Select(ticket => (Index: catalog.IndexOf(ticket.ItemId), Ticket: (Ticket?)ticket));
        var byCookie =
            ReadCookie(context).Select(entry => (Index: catalog.IndexOf(entry.Item), Ticket: desk.FindTicket(entry.Ticket)));
        return [.. byAddress.Concat(byCookie).Where(one => one.Index >= 0).DistinctBy(one => one.Index).Take(Remembered)
            .Select(one => new MyRequest(catalog[one.Index], one.Ticket?.ItemId == catalog[one.Index].Id ? one.Ticket : null))];
    }

    public MyRequest? Find(HttpContext context, CatalogItem item) => Of(context).FirstOrDefault(one => one.Item.Id == item.Id);

    /// <summary>Makes a request and remembers it. A reload, or a second tap, finds the one that is waiting.</summary>
    public Admission Make(HttpContext context, CatalogItem item, TimeSpan tad)
    {
        var admission = Find(context, item)?.Waiting is { } waiting && desk.ProgressOf(waiting).UntilDeadline <= tad
            ? new Admission(Task.FromResult(waiting))
            : ledger.Admit(context, item, tad);
        return admission.Ticket is null ? admission : new Admission(RememberAsync(context, admission.Ticket));
    }

    private static IEnumerable<(ulong Item, ulong Ticket)> ReadCookie(HttpContext context)
    {
        foreach (var entry in (context.Request.Cookies[CookieName] ?? "").Split('.').Take(Remembered))
        {
            if (entry.Split('-') is [var first, var second]
                && ContentQuery.ParseKey(first) is { } item && ContentQuery.ParseKey(second) is { } ticket)
            {
                yield return (item, ticket);
            }
        }
    }

    private static async Task<Ticket> RememberAsync(HttpContext context, Task<Ticket> made)
    {
        var ticket = await made;
        var entries = ReadCookie(context).Prepend((Item: ItemPage.KeyOf(ticket.ItemId), Ticket: ticket.Id))
            .DistinctBy(entry => entry.Item).Take(Remembered).Select(entry => $"{entry.Item:x}-{entry.Ticket:x}");
        context.Response.Cookies.Append(CookieName, string.Join('.', entries), PageFrame.Cookie);
        return ticket;
    }
}
