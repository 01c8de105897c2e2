using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using UavAgent.Core.Library;

namespace UavAgent.Web.Content;

internal enum Sent
{
    /// <summary>The body has gone or is damaged, and the response is untouched.</summary>
    Nothing,

    /// <summary>Headers alone, a range, or a transfer that was cut.</summary>
    Part,

    Whole,
}

/// <summary>Answers with a body that is on board, reading it straight into Kestrel's buffers.</summary>
internal sealed class BodySender(IContentDesk desk)
{
    private const int ChunkBytes = 64 << 10;

    /// <summary>All of the answer but its body, which the catalog alone can give.</summary>
    public static void WriteHead(HttpResponse response, CatalogItem item, ItemHeaders known, Selection selection, string cacheStatus)
    {
        var headers = response.Headers;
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
    public async ValueTask<Sent> SendAsync(HttpContext context, CatalogItem copy, string cacheStatus)
    {
        var known = ItemHeaders.Of(copy);
        var selection = Selection.Of(context.Request, known.ETag, copy.Bytes);
        var response = context.Response;
        if (!selection.HasBody || HttpMethods.IsHead(context.Request.Method))
        {
            WriteHead(response, copy, known, selection, cacheStatus);
            return Sent.Part;
        }

        using var body = desk.Open(copy);
        if (body is null)
        {
            return Sent.Nothing;
        }

        WriteHead(response, copy, known, selection, cacheStatus);
        await response.StartAsync();
        try
        {
            if (selection.Start > 0)
            {
                body.Position = selection.Start;
            }

            var writer = response.BodyWriter;
            for (var left = selection.Length; left > 0;)
            {
                // Files are read synchronously: on Linux an asynchronous read is the same call on another pool thread.
                var wanted = (int)Math.Min(left, ChunkBytes);
                body.ReadExactly(writer.GetSpan(wanted)[..wanted]);
                writer.Advance(wanted);
                left -= wanted;
                if ((await writer.FlushAsync()).IsCompleted)
                {
                    return Sent.Part;
                }
            }
        }
        catch (IOException)
        {
            // A short answer is the only way left to tell the client that what it has is not the item.
            context.Abort();
            return Sent.Part;
        }

        return selection.Status == StatusCodes.Status200OK ? Sent.Whole : Sent.Part;
    }
}
