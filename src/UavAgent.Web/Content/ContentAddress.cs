using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace UavAgent.Web.Content;

/// <summary>Turns an item's id into its URL and back.</summary>
internal static class ContentAddress
{
    private const string Prefix = "/content/";

    public static string Of(string id) => Prefix + Uri.EscapeDataString(id).Replace("%2F", "/", StringComparison.Ordinal);

    public static string Of(Ticket ticket) =>
        string.Create(
            CultureInfo.InvariantCulture, $"{Of(ticket.ItemId)}?ticket={ticket.Id:x16}&tad={ticket.Tad.TotalSeconds:0.###}");

    /// <summary>
    /// Reads the raw target, because Kestrel's path is only partly decoded: there <c>a%2Fb</c> and <c>a%252Fb</c> are the same.
    /// </summary>
    /// <returns>Null if the request is not for content.</returns>
    public static string? IdOf(HttpContext context)
    {
        var path = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.AsSpan();
        if (path.IndexOf('?') is >= 0 and var query)
        {
            path = path[..query];
        }

        if (!path.StartsWith('/') && path.IndexOf("://") is >= 0 and var scheme)
        {
            // The absolute form, as sent to a proxy.
            path = path[(scheme + 3)..];
            path = path[Math.Max(0, path.IndexOf('/'))..];
        }

        return path.StartsWith(Prefix) ? Uri.UnescapeDataString(path[Prefix.Length..]) : null;
    }
}
