using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using UavAgent.Core.Library;

namespace UavAgent.Web.Content;

internal enum Sent
{
    /// <summary>The body is damaged at its start, and the response is untouched.</summary>
    Nothing,

    /// <summary>A range, or a transfer that was cut.</summary>
    Part,

    Whole,
}

/// <summary>Answers with a body that is on board, reading it straight into Kestrel's buffers.</summary>
internal static class BodySender
{
    private const int ChunkBytes = 64 << 10;

    /// <summary>All of the answer but its body, which the catalog alone can give.</summary>
    public static void WriteHead(HttpResponse response, CatalogItem item, Selection selection, string cacheStatus)
    {
        var (headers, known) = (response.Headers, ItemHeaders.Of(item));
        response.StatusCode = selection.Status;
        headers.ETag = known.ETag;
        headers.AcceptRanges = "bytes";

        // An id outlives its versions, so a phone asks again each time; the answer is usually 304.
        headers.CacheControl = "no-cache";
        headers[CacheStatusHeader.Name] = cacheStatus;
        if (selection.HasBody)
        {
            headers.ContentLength = selection.Length;
            headers.ContentType = known.ContentType;
            headers.XContentTypeOptions = "nosniff";
            if (known.SecurityPolicy is { } policy)
            {
                headers.ContentSecurityPolicy = policy;
            }
        }

        if (selection.Status == StatusCodes.Status206PartialContent)
        {
            headers.ContentRange = $"bytes {selection.Start}-{selection.Start + selection.Length - 1}/{item.Bytes}";
        }
        else if (selection.Status == StatusCodes.Status416RangeNotSatisfiable)
        {
            headers.ContentRange = $"bytes */{item.Bytes}";
        }
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<Sent> SendAsync(
        HttpContext context, CatalogItem copy, Stream body, Selection selection, string cacheStatus)
    {
        var writer = context.Response.BodyWriter;
        var left = selection.Length;
        if (selection.Start > 0)
        {
            body.Position = selection.Start;
        }

        do
        {
            // Chunks end on multiples of their size, so that after a range's first the store reads whole blocks.
            var wanted = (int)Math.Min(left, ChunkBytes - ((selection.Start + selection.Length - left) % ChunkBytes));
            var isFirst = left == selection.Length;
            try
            {
                // On Linux an asynchronous read of a file is this same call, on another pool thread.
                body.ReadExactly(writer.GetSpan(wanted)[..wanted]);
            }
            catch (IOException) when (isFirst)
            {
                return Sent.Nothing;
            }
            catch (IOException)
            {
                // A short answer is the only way left to tell the client that what it has is not the item.
                context.Abort();
                return Sent.Part;
            }

            if (isFirst)
            {
                WriteHead(context.Response, copy, selection, cacheStatus);
            }

            writer.Advance(wanted);
            left -= wanted;
            if ((await writer.FlushAsync()).IsCompleted || (left > 0 && context.RequestAborted.IsCancellationRequested))
            {
                return Sent.Part;
            }
        }
        while (left > 0);

        return selection.Status == StatusCodes.Status200OK ? Sent.Whole : Sent.Part;
    }
}
