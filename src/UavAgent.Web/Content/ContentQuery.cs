using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace UavAgent.Web.Content;

/// <summary>The query of a request for content.</summary>
internal readonly record struct ContentQuery(TimeSpan? Tad, ulong? Ticket, Problem? Problem = null)
{
    public static ContentQuery Read(HttpRequest request)
    {
        if (!request.QueryString.HasValue)
        {
            return default;
        }

        var (tadText, ticketText) = ((string?)request.Query["tad"], (string?)request.Query["ticket"]);
        var (tad, ticket) = (ParseTad(tadText), ParseKey(ticketText));
        var problem = tadText is not null && tad is null ? Problem.BadTad(tadText)
            : ticketText is not null && ticket is null ? Problem.BadTicket
            : null;
        return new ContentQuery(tad, ticket, problem);
    }

    public static TimeSpan? ParseTad(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
        && seconds >= 0 && seconds <= PortalOptions.LongestTad.TotalSeconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>Reads a ticket's id or an item's key.</summary>
    public static ulong? ParseKey(ReadOnlySpan<char> hex) =>
        ulong.TryParse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var key) ? key : null;
}
