using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using UavAgent.Web.Content;

namespace UavAgent.Web;

/// <summary>Everything on the public port.</summary>
internal static class PublicSite
{
    public static void ConfigureKestrel(KestrelServerOptions kestrel, PortalOptions options)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = options.Limits.Connections;
    }

    public static void Map(WebApplication app, IContentDesk desk, PortalOptions options, TimeProvider time)
    {
        _ = time;
        var sender = new BodySender(desk);
        app.Run(async (HttpContext context) =>
        {
            if (ContentAddress.IdOf(context) is not { } id || desk.Catalog.Find(id) is not { } item)
            {
                context.Response.StatusCode = 404;
                return;
            }

            var (status, ticket) = (CacheStatusHeader.Hit, (Ticket?)null);
            if (desk.FindOnBoard(id) is null)
            {
                var tad = double.TryParse(context.Request.Query["tad"], out var seconds) ? TimeSpan.FromSeconds(seconds) : item.Tad;
                ticket = await desk.RequestAsync(item, tad ?? options.Tad);
                status = CacheStatusHeader.Of((await ticket.Outcome.WaitAsync(context.RequestAborted)).Source);
            }
            else
            {
                desk.RecordHit(item, item.Tad ?? options.Tad);
            }

            if (desk.FindOnBoard(id) is not { } copy || await sender.SendAsync(context, copy, status) is var sent && sent == Sent.Nothing)
            {
                context.Response.StatusCode = 503;
            }
            else if (ticket is not null && sent == Sent.Whole)
            {
                desk.Collected(ticket);
            }
        });
    }
}
