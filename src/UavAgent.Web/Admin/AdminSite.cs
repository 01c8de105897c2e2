using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace UavAgent.Web.Admin;

/// <summary>The admin port, and its guard. These routes only read; <c>PositionsRoute</c> alone takes anything in.</summary>
internal static class AdminSite
{
    private const string Health = "/healthz";

    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly string[] Reads = [HttpMethods.Get, HttpMethods.Head];

    private static readonly Dictionary<string, string> FileTypes = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerOptions.Web) { Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) } };

    public static void ConfigureKestrel(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = 64;
    }

    /// <param name="token">Null only on loopback.</param>
    /// <param name="node">Null for a page of the whole fleet, which no one node serves.</param>
    public static void Map(WebApplication app, IFleetSource fleet, AdminToken? token, IStatusSource? node = null)
    {
        app.Use((context, next) => Guard(context, token, next));
        MapPage(app);
        app.MapMethods(Health, Reads, context => node?.IsServing ?? true
            ? SendTextAsync(context, StatusCodes.Status200OK, "serving")
            : SendTextAsync(context, StatusCodes.Status503ServiceUnavailable, "waiting for a catalog"));
        app.MapMethods("/api/fleet", Reads, async context =>
            await SendJsonAsync(context, await fleet.ReadFleetAsync(context.RequestAborted)));
        app.MapMethods("/api/inventory", Reads, context => SendInventoryAsync(context, fleet));
        app.MapMethods("/metrics", Reads, async context => await context.SendFreshAsync(
            StatusCodes.Status200OK,
            FleetMetrics.ContentType,
            await FleetMetrics.WriteAsync(await fleet.ReadFleetAsync(context.RequestAborted))));
        if (node is not null)
        {
            app.MapMethods("/api/status", Reads, async context =>
                await SendJsonAsync(context, await node.ReadStatusAsync(context.RequestAborted)));
        }
    }

    private static Task Guard(HttpContext context, AdminToken? token, RequestDelegate next)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        headers.ContentSecurityPolicy = Policy;
        headers["Cross-Origin-Resource-Policy"] = "same-origin";

        // A web page can point its own name at 127.0.0.1 (DNS rebinding), but its requests then carry that name.
        if (token is null && !IsLoopback(request.Host.Host))
        {
            return SendTextAsync(
                context, StatusCodes.Status403Forbidden,
                "Open this as localhost or 127.0.0.1. Any other name needs adminTokenFile.");
        }

        // Basic, and not a cookie, because a browser would send a cookie to the public port of the same host too.
        if (token is not null && request.Path != Health && !token.IsIn(request.Headers.Authorization.ToString()))
        {
            headers.WWWAuthenticate = "Basic realm=\"UavAgent: any user name, and the admin token as the password\"";
            return SendTextAsync(
                context, StatusCodes.Status401Unauthorized,
                "Give the admin token as the password of any user, or as a bearer token.");
        }

        return next(context);
    }

    private static bool IsLoopback(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static void MapPage(WebApplication app)
    {
        const string Prefix = "admin/";
        var assembly = typeof(AdminSite).Assembly;
        foreach (var resource in assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            using var stream = assembly.GetManifestResourceStream(resource)!;
            var (name, body) = (resource[Prefix.Length..], new byte[stream.Length]);
            stream.ReadExactly(body);
            app.MapMethods(name == "index.html" ? "/" : $"/{name}", Reads, context =>
                context.SendFreshAsync(StatusCodes.Status200OK, FileTypes[Path.GetExtension(name)], body));
        }
    }

    private static async Task SendInventoryAsync(HttpContext context, IFleetSource fleet)
    {
        var query = context.Request.Query;
        var offset = int.TryParse(query["offset"], NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
        var inventory = await fleet.ReadInventoryAsync(
            new InventoryQuery($"{query["node"]}", $"{query["q"]}", offset), context.RequestAborted);
        await (inventory is null
            ? SendTextAsync(context, StatusCodes.Status404NotFound, "That node's items cannot be listed from here.")
            : SendJsonAsync(context, inventory));
    }

    private static Task SendJsonAsync<T>(HttpContext context, T document) => context.SendFreshAsync(
        StatusCodes.Status200OK, "application/json; charset=utf-8", JsonSerializer.SerializeToUtf8Bytes(document, Json));

    private static Task SendTextAsync(HttpContext context, int status, string line) =>
        context.SendFreshAsync(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes($"{line}\n"));
}
