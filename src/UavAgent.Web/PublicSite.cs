using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using UavAgent.Core.Library;
using UavAgent.Web.Captive;
using UavAgent.Web.Content;
using UavAgent.Web.Limits;
using UavAgent.Web.Portal;
using UavAgent.Web.Search;

namespace UavAgent.Web;

/// <summary>
/// Everything on the public port. It routes by itself, because an item's id is read from the raw request target.
/// </summary>
internal sealed class PublicSite
{
    private readonly IContentDesk _desk;
    private readonly CaptivePortal _captive;
    private readonly Problems _problems;
    private readonly ContentRoute _content;
    private readonly CatalogRoute _catalog;
    private readonly ListPages _lists;
    private readonly ItemPage _item;

    private PublicSite(IContentDesk desk, PortalOptions options, TimeProvider time, CancellationToken stopping)
    {
        var ledger = new RequestLedger(desk, options, time);
        var requests = new MyRequests(desk, ledger);
        _desk = desk;
        _captive = new CaptivePortal(options, time);
        var frame = new PageFrame(options, _captive);
        _problems = new Problems(frame);
        _item = new ItemPage(desk, options, ledger, requests, frame, _problems);
        _lists = new ListPages(desk, requests, frame);
        _content = new ContentRoute(desk, options, ledger, requests, _item, _problems, stopping);
        _catalog = new CatalogRoute(desk, _problems);
    }

    /// <summary>Call it before <c>Listen</c>: Kestrel gives an endpoint its defaults when the endpoint is added.</summary>
    public static void ConfigureKestrel(KestrelServerOptions kestrel, PortalOptions options)
    {
        var limiter = new ConnectionLimiter(options.Limits);
        kestrel.ConfigureEndpointDefaults(endpoint => endpoint.Use(next => connection => limiter.HandleAsync(connection, next)));
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = options.Limits.Connections;
        kestrel.Limits.MaxRequestBodySize = 1024;
        kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(60);

        // A paused video reads nothing for minutes. Connections are bounded by number instead.
        kestrel.Limits.MinResponseDataRate = new MinDataRate(bytesPerSecond: 100, gracePeriod: TimeSpan.FromMinutes(10));
    }

    public static void Map(WebApplication app, IContentDesk desk, PortalOptions options, TimeProvider time) =>
        app.Run(new PublicSite(desk, options, time, app.Lifetime.ApplicationStopping).HandleAsync);

    private Task HandleAsync(HttpContext context)
    {
        var request = context.Request;
        if (ContentAddress.IdOf(context) is { } id && request.IsRead())
        {
            return _content.HandleAsync(context, id);
        }

        var path = request.Path.Value ?? "/";
        var isItem = path.StartsWith(ItemPage.Prefix, StringComparison.Ordinal);
        if (!request.IsRead() && !(HttpMethods.IsPost(request.Method) && (isItem || path == CaptivePortal.AcceptPath)))
        {
            context.Response.Headers.Allow = isItem ? "GET, HEAD, POST" : "GET, HEAD";
            return _problems.SendAsync(context, Problem.WrongMethod);
        }

        return _captive.TryAnswer(context) ?? path switch
        {
            "/" => _lists.HomeAsync(context),
            CatalogRoute.Path => _catalog.HandleAsync(context),
            _ when !isItem && path is not ("/browse" or "/categories" or "/requests") =>
                _captive.TryLeadHome(context) ?? _problems.SendAsync(context, Problem.NotFound),
            _ when _desk.Catalog == Catalog.Empty => _problems.SendAsync(context, Problem.NoCatalog),
            "/browse" => _lists.BrowseAsync(context),
            "/categories" => _lists.CategoriesAsync(context),
            "/requests" => _lists.RequestsAsync(context),
            _ => _item.HandleAsync(context),
        };
    }
}
