using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace UavAgent.Web.Admin;

/// <summary>Everything on the admin port.</summary>
internal static class AdminSite
{
    public static JsonSerializerOptions Json { get; } =
        new(JsonSerializerOptions.Web) { Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) } };

    public static void ConfigureKestrel(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = 64;
    }

    public static void Map(WebApplication app, IStatusSource node)
    {
        app.MapMethods("/healthz", [HttpMethods.Get, HttpMethods.Head], context =>
        {
            context.Response.StatusCode = node.IsServing ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
            return context.Response.WriteAsync(node.IsServing ? "serving\n" : "waiting for a catalog\n");
        });
        app.MapGet("/api/status", async context =>
            await context.Response.WriteAsJsonAsync(await node.ReadStatusAsync(context.RequestAborted), Json));
    }
}
