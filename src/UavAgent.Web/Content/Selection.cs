using Microsoft.AspNetCore.Http;
using UavAgent.Core.Library;

namespace UavAgent.Web.Content;

/// <summary>What a request's conditions and range select of a body (RFC 9110, sections 13 and 14).</summary>
internal readonly record struct Selection(int Status, long Start = 0, long Length = 0)
{
    public bool HasBody => Status is StatusCodes.Status200OK or StatusCodes.Status206PartialContent;

    public static Selection Of(HttpRequest request, CatalogItem item)
    {
        var (headers, etag, bytes) = (request.Headers, ItemHeaders.Of(item).ETag, item.Bytes);
        if (headers.IfMatch.Count > 0 && !Lists(headers.IfMatch.ToString(), etag, weakMatches: false))
        {
            return new Selection(StatusCodes.Status412PreconditionFailed);
        }

        if (headers.IfNoneMatch.Count > 0 && Lists(headers.IfNoneMatch.ToString(), etag, weakMatches: true))
        {
            return new Selection(StatusCodes.Status304NotModified);
        }

        var ranged = headers.Range.Count == 1 && HttpMethods.IsGet(request.Method)
            && (headers.IfRange.Count == 0 || headers.IfRange == etag);
        return (ranged ? OfRange(headers.Range.ToString(), bytes) : null) ?? new Selection(StatusCodes.Status200OK, 0, bytes);
    }

    /// <returns>Null for what a server may ignore: another unit, several ranges, or bad syntax.</returns>
    private static Selection? OfRange(ReadOnlySpan<char> header, long bytes)
    {
        const string Unit = "bytes=";
        var dash = header.IndexOf('-');
        if (!header.StartsWith(Unit, StringComparison.OrdinalIgnoreCase) || dash < 0
            || !TryPosition(header[Unit.Length..dash], out var first) || !TryPosition(header[(dash + 1)..], out var last)
            || (first ?? last) is null || last < first)
        {
            return null;
        }

        // Players ask for "bytes=0-" before they know the size, and an empty file is no error.
        if (bytes == 0 && (first == 0 || (first is null && last > 0)))
        {
            return null;
        }

        var start = first ?? Math.Max(0, bytes - last!.Value);
        var end = first is null ? bytes - 1 : Math.Min(last ?? long.MaxValue, bytes - 1);
        return start < bytes
            ? new Selection(StatusCodes.Status206PartialContent, start, end - start + 1)
            : new Selection(StatusCodes.Status416RangeNotSatisfiable);
    }

    private static bool TryPosition(ReadOnlySpan<char> text, out long? position)
    {
        text = text.Trim();
        position = text.IsEmpty ? null : long.TryParse(text, out var number) ? number : long.MaxValue;
        return !text.ContainsAnyExceptInRange('0', '9');
    }

    private static bool Lists(ReadOnlySpan<char> header, string etag, bool weakMatches)
    {
        foreach (var range in header.Split(','))
        {
            var tag = header[range].Trim();
            if (tag is "*" || (weakMatches && tag.StartsWith("W/") ? tag[2..] : tag).SequenceEqual(etag))
            {
                return true;
            }
        }

        return false;
    }
}
