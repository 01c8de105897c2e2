using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Web.Limits;
using UavAgent.Web.Portal;

namespace UavAgent.Web.Content;

/// <summary>
/// <c>GET</c> and <c>HEAD /content/ID</c>. A hit is sent at once. A miss becomes a ticket, and the client waits for it in one of
/// three ways: on this connection, by polling the ticket's URL, or on a page that refreshes to that URL.
/// </summary>
internal sealed class ContentRoute(
    IContentDesk desk,
    PortalOptions options,
    RequestLedger ledger,
    MyRequests requests,
    ItemPage itemPage,
    Problems problems,
    CancellationToken stopping)
{
    /// <summary>How often one request fetches a body that is gone or damaged by the time it is opened.</summary>
    private const int MaxFetches = 3;

    /// <summary>
    /// The successors of lost tickets, so that a client which keeps to its first URL makes one new request, not one a poll.
    /// </summary>
    private readonly RecentTable<ulong, ulong> _reissued = new(options.Limits.Clients);

    public async Task HandleAsync(HttpContext context, string id)
    {
        var (catalog, query) = (desk.Catalog, ContentQuery.Read(context.Request));
        var item = catalog.Find(id);
        if (item is null || desk.IsExpired(item) || query.Problem is not null)
        {
            var missing = catalog == Catalog.Empty ? Problem.NoCatalog
                : item is null ? Problem.NotFound
                : Problem.Of(Refusal.Withdrawn);
            await problems.SendAsync(context, query.Problem ?? missing);
            return;
        }

        var tad = query.Tad ?? options.TadOf(item);
        var ticket = query.Ticket is { } asked ? FindTicket(asked, item) : null;
        if (ticket is not null || !await TrySendAsync(context, item, tad, ticket: null, CacheStatusHeader.Hit))
        {
            await MissAsync(context, item, tad, query.Ticket, ticket);
        }
    }

    private static bool PrefersAsync(HttpRequest request) => request.Headers["Prefer"].ToString().Split(',')
        .Any(preference => preference.Split(';')[0].Trim().Equals("respond-async", StringComparison.OrdinalIgnoreCase));

    private Ticket? FindTicket(ulong id, CatalogItem item) =>
        desk.FindTicket(_reissued.TryGet(id, out var successor) ? successor : id) is { } ticket && ticket.ItemId == item.Id
            ? ticket
            : null;

    /// <returns>False, with the response untouched, if the item is not on board after all.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<bool> TrySendAsync(
        HttpContext context, CatalogItem item, TimeSpan tad, Ticket? ticket, string cacheStatus)
    {
        if (desk.FindServable(item.Id) is not { } copy)
        {
            return false;
        }

        var selection = Selection.Of(context.Request, copy);
        var isGet = HttpMethods.IsGet(context.Request.Method);
        using var body = isGet && selection.HasBody ? desk.Open(copy) : null;
        if (body is null && isGet && selection.HasBody)
        {
            return false;
        }

        if (ticket is not null)
        {
            ledger.Continue(context, item);
        }
        else if (isGet && selection.Status < StatusCodes.Status400BadRequest)
        {
            ledger.CountHit(context, item, tad);
        }

        if (body is null)
        {
            BodySender.WriteHead(context.Response, copy, selection, cacheStatus);
            return true;
        }

        // A browser that has been sent a whole video or PDF asks for it again in ranges, and its user comes back to it.
        var sent = await BodySender.SendAsync(context, copy, body, selection, cacheStatus);
        if (sent == Sent.Whole && ticket is not null && !context.Request.IsNavigation())
        {
            desk.Collected(ticket);
        }

        return sent != Sent.Nothing;
    }

    private async Task MissAsync(HttpContext context, CatalogItem item, TimeSpan tad, ulong? polled, Ticket? ticket)
    {
        try
        {
            if (await DeliverAsync(context, item, tad, polled, ticket) is { } problem)
            {
                context.Response.Headers[CacheStatusHeader.Name] = CacheStatusHeader.Miss;
                await problems.SendAsync(context, problem);
            }
        }
        catch (OperationCanceledException) when (!context.Response.HasStarted)
        {
            // Either the client has left or the node is stopping. The request goes on regardless.
            await problems.SendAsync(context, Problem.Stopping);
        }
    }

    /// <returns>Null once the client has its answer.</returns>
    private async Task<Problem?> DeliverAsync(HttpContext context, CatalogItem item, TimeSpan tad, ulong? polled, Ticket? ticket)
    {
        var request = context.Request;
        for (var fetch = 0; fetch < MaxFetches; fetch++, ticket = null)
        {
            if (ticket is null)
            {
                var selection = Selection.Of(request, item);
                if (!selection.HasBody || HttpMethods.IsHead(request.Method))
                {
                    BodySender.WriteHead(context.Response, item, selection, CacheStatusHeader.Miss);
                    return null;
                }

                var admission = request.IsNavigation() ? requests.Make(context, item, tad) : ledger.Admit(context, item, tad);
                if (admission.Ticket is null)
                {
                    return admission.Refusal;
                }

                ticket = await admission.Ticket;
                if (polled is { } lost)
                {
                    _reissued.Set(lost, ticket.Id);
                }
            }

            // A media player sends ranges to a ticket's URL and cannot make sense of 202.
            var polls =
                PrefersAsync(request) || request.IsNavigation() || (polled is not null && request.Headers.Range.Count == 0);
            if (polls && !ticket.Outcome.IsCompleted)
            {
                await SendWaitingAsync(context, item, ticket);
                return null;
            }

            using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
            var outcome = await ticket.Outcome.WaitAsync(ended.Token);
            if (outcome.Source == Source.Unserved)
            {
                return Problem.Of(outcome.Refusal);
            }

            if (await TrySendAsync(context, item, tad, ticket, CacheStatusHeader.Of(outcome.Source)))
            {
                return null;
            }

            // The catalog may have changed while the request waited.
            if (desk.Catalog.Find(item.Id) is not { } current || desk.IsExpired(current))
            {
                return Problem.Of(Refusal.Withdrawn);
            }

            item = current;
        }

        return Problem.Of(Refusal.StoreFault);
    }

    private Task SendWaitingAsync(HttpContext context, CatalogItem item, Ticket ticket)
    {
        var (headers, progress) = (context.Response.Headers, desk.ProgressOf(ticket));
        var estimate = Estimate.Of(desk.Outlook, item, progress.UntilDeadline, progress.Fetching);
        headers.Location = ContentAddress.Of(ticket);
        headers.RetryAfter = estimate.PollSeconds.ToString(CultureInfo.InvariantCulture);
        headers[CacheStatusHeader.Name] = CacheStatusHeader.Miss;
        if (PrefersAsync(context.Request))
        {
            headers["Preference-Applied"] = "respond-async";
        }
        else if (context.Request.IsNavigation())
        {
            return itemPage.SendWaitingAsync(context, item, ticket);
        }

        return JsonAnswer.SendAsync(context, StatusCodes.Status202Accepted, json =>
        {
            json.WriteString("id", item.Id);
            json.WriteString("location", ContentAddress.Of(ticket));
            json.WriteString("waitingFor", JsonNamingPolicy.CamelCase.ConvertName(estimate.For.ToString()));
            json.WriteString("message", string.Join(' ', Wording.Sentences(estimate, options.Languages.For(context.Request))));
            json.WriteBoolean("arriving", estimate.IsArriving);
            WriteSeconds(json, "waitedSeconds", progress.Waited);
            WriteSeconds(json, "untilDeadlineSeconds", progress.UntilDeadline);
            WriteSeconds(json, "nextFerrySeconds", estimate.NextFerry);
            WriteSeconds(json, "estimatedSeconds", estimate.Arrives);
        });
    }

    private static void WriteSeconds(Utf8JsonWriter json, string name, TimeSpan? time)
    {
        if (time is { } known)
        {
            json.WriteNumber(name, Math.Round(known.TotalSeconds, 1));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
