using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// One attempt to finish a body. What was stored before was dear, so it is never given up for the look of a response: an answer
/// that starts too early is skipped up to the offset, and one that cannot be the body is dropped before a byte is appended.
/// Only a failed hash discards it.
/// </summary>
internal sealed class BodyDownload(Attempt attempt, CatalogItem item, IBodyWriter writer)
{
    private const int BlockBytes = 64 << 10;

    /// <summary>A web page is held back until it is longer than any login page.</summary>
    private const int LongestLoginPage = 1 << 20;

    /// <exception cref="LinkException">The link failed.</exception>
    /// <exception cref="IOException">The store failed.</exception>
    public async Task<FetchResult> RunAsync()
    {
        if (writer.Written < item.Bytes && await TransferAsync() is { } refusal)
        {
            return refusal;
        }

        return writer.Commit()
            ? new FetchResult(FetchOutcome.Complete, attempt.Bytes)
            : new FetchResult(FetchOutcome.Corrupt, attempt.Bytes, "The bytes do not match the catalog's hash.");
    }

    private async Task<FetchResult?> TransferAsync()
    {
        var response = await RequestAsync(writer.Written);
        if (writer.Written > 0 && (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable || IsWrongRange(response)))
        {
            response = await RequestAsync(from: 0);
        }

        if (Attempt.IsMissing(response))
        {
            return new FetchResult(FetchOutcome.Missing, attempt.Bytes, $"The origin has no {OriginLayout.Body(item.Hash)}.");
        }

        if (response.StatusCode is not (HttpStatusCode.OK or HttpStatusCode.PartialContent) || IsWrongRange(response))
        {
            throw attempt.Unexpected(response);
        }

        var headers = response.Content.Headers;
        var (start, size) = response.StatusCode == HttpStatusCode.OK
            ? (0L, headers.ContentLength)
            : (headers.ContentRange!.From!.Value, item.Bytes);
        if (size is not null && size != item.Bytes)
        {
            return Attempt.IsPage(response)
                ? throw attempt.LoginPage
                : new FetchResult(
                    FetchOutcome.Corrupt, attempt.Bytes, $"The origin offers {size} bytes, and the catalog says {item.Bytes}.");
        }

        var kept = writer.Written;
        var isSuspect = response.StatusCode == HttpStatusCode.OK && Attempt.IsPage(response) && (size is null || kept > 0);
        var reached = await CopyAsync(isSuspect ? await HoldBackAsync() : start);
        if (reached < item.Bytes && kept == 0 && size is null && response.Headers.TransferEncodingChunked == true)
        {
            // The answer was complete, and too short: some other text, which would spoil the next attempt.
            writer.Restart();
        }

        return reached == item.Bytes
            ? null
            : throw new LinkException($"The origin stopped after {reached} of {item.Bytes} bytes.");
    }

    private Task<HttpResponseMessage> RequestAsync(long from) => attempt.GetAsync(OriginLayout.Body(item.Hash), headers =>
    {
        headers.AcceptEncoding.ParseAdd("identity");
        headers.Range = from > 0 ? new RangeHeaderValue(from, null) : null;
    });

    private bool IsWrongRange(HttpResponseMessage response) =>
        response is { StatusCode: HttpStatusCode.PartialContent, Content.Headers: var headers }
        && !(headers.ContentRange is { From: { } from, To: { } to } range
            && from <= writer.Written && to >= writer.Written && to < item.Bytes
            && (range.Length ?? item.Bytes) == item.Bytes
            && (headers.ContentLength ?? to - from + 1) == to - from + 1);

    // Servers that sniff types send a library's own pages as HTML too, so the type alone proves nothing.
    private async Task<long> HoldBackAsync()
    {
        var held = new byte[Math.Min(item.Bytes + 1, LongestLoginPage)];
        var length = await attempt.FillAsync(held);
        var isWhole = length == item.Bytes && ContentHash.Of(held.AsSpan(0, length)) == item.Hash;
        return isWhole || (length == LongestLoginPage && length < item.Bytes)
            ? Append(0, held.AsSpan(0, length))
            : throw attempt.LoginPage;
    }

    /// <returns>The position at which the body, or the response, ended.</returns>
    private async Task<long> CopyAsync(long position)
    {
        using var block = MemoryPool<byte>.Shared.Rent(BlockBytes);
        while (position < item.Bytes
            && await attempt.ReadAsync(block.Memory[..(int)Math.Min(BlockBytes, item.Bytes - position)]) is > 0 and var read)
        {
            position = Append(position, block.Memory.Span[..read]);
        }

        return position;
    }

    /// <returns>The position after the chunk.</returns>
    private long Append(long position, ReadOnlySpan<byte> chunk)
    {
        if (writer.Written - position < chunk.Length)
        {
            writer.Append(chunk[(int)(writer.Written - position)..]);
        }

        return position + chunk.Length;
    }
}
