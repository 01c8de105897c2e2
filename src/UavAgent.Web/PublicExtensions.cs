using Microsoft.AspNetCore.Http;
using UavAgent.Core.Library;

namespace UavAgent.Web;

/// <summary>Small questions and answers that several public routes share.</summary>
internal static class PublicExtensions
{
    /// <summary>
    /// Whether a person is opening a page. Browsers send <c>Sec-Fetch-Mode</c> only over HTTPS and to localhost.
    /// </summary>
    public static bool IsNavigation(this HttpRequest request) => request.Headers["Sec-Fetch-Mode"] is { Count: > 0 } mode
        ? mode == "navigate"
        : request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase);

    public static bool IsRead(this HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>Sends an answer that is true only now.</summary>
    public static Task SendFreshAsync(this HttpContext context, int status, string type, ReadOnlyMemory<byte> body)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentType, response.ContentLength) = (status, type, body.Length);
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        return HttpMethods.IsHead(context.Request.Method) ? Task.CompletedTask : response.Body.WriteAsync(body).AsTask();
    }

    public static Task RedirectAsync(this HttpContext context, int status, string location)
    {
        context.Response.StatusCode = status;
        context.Response.Headers.Location = location;
        context.Response.Headers.CacheControl = "no-store";
        return Task.CompletedTask;
    }

    public static bool IsExpired(this IContentDesk desk, CatalogItem item) => item.Expires is { } end && end <= desk.UtcNow;

    /// <summary>An old version may expire before its successor arrives.</summary>
    public static CatalogItem? FindServable(this IContentDesk desk, string id) =>
        desk.FindOnBoard(id) is { } copy && !desk.IsExpired(copy) ? copy : null;
}
