using System.IO.Compression;
using System.Net;
using System.Net.Http.Headers;
using UavAgent.Core;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// Fetches the catalog only when it is newer than the node's. A node that has one first asks for the document's head, which holds
/// the version; that is cheap even after a restart or when a ferry brought the catalog. The request is also conditional, which
/// covers servers that ignore ranges, and spares paying twice for a document that was refused.
/// </summary>
internal sealed class CatalogRefresh(OriginLink link)
{
    private volatile Seen? _seen;

    /// <exception cref="LinkException">The link failed.</exception>
    public async Task<CatalogFetch> RunAsync(Attempt attempt, long knownVersion)
    {
        var seen = _seen is { } last && (last.Refusal is not null || last.Version <= knownVersion) ? last : null;
        var fetch = await FetchAsync(attempt, knownVersion, seen, headOnly: knownVersion > 0)
            ?? await FetchAsync(attempt, knownVersion, seen, headOnly: false)
            ?? throw new LinkException($"{link.Name} sent a part of the catalog when asked for all of it.");
        return fetch with { Bytes = attempt.Bytes };
    }

    private static CatalogFetch Refused(string cause) => new(CatalogOutcome.Refused, 0, cause);

    private static CatalogFetch NotNewer(long version, long knownVersion) => version == knownVersion
        ? new CatalogFetch(CatalogOutcome.Unchanged, 0)
        : Refused($"The origin's catalog (version {version}) is older than this node's ({knownVersion}).");

    /// <returns>Null if only the head arrived, and it is that of a newer catalog.</returns>
    private async Task<CatalogFetch?> FetchAsync(Attempt attempt, long knownVersion, Seen? seen, bool headOnly)
    {
        var response = await attempt.GetAsync(OriginLayout.Catalog, headers => Prepare(headers, seen, headOnly));
        switch (response.StatusCode)
        {
            case HttpStatusCode.NotModified when seen is not null:
                return seen.Refusal is null ? NotNewer(seen.Version, knownVersion) : Refused(seen.Refusal);
            case HttpStatusCode.RequestedRangeNotSatisfiable:
                return null;
            case HttpStatusCode.NotFound or HttpStatusCode.Gone:
                return Refused(
                    $"{link.Name} has no {OriginLayout.Catalog}. An origin is the folder that `uav-agent catalog build` wrote.");
            case not (HttpStatusCode.OK or HttpStatusCode.PartialContent):
                throw attempt.Unexpected(response);
        }

        var head = new byte[CatalogDocument.HeadBytes];
        Array.Resize(ref head, await attempt.FillAsync(head));
        var encoding = response.Content.Headers.ContentEncoding.FirstOrDefault()?.ToLowerInvariant();
        seen = new Seen(response.Headers.ETag, response.Content.Headers.LastModified);
        if (CatalogDocument.VersionOf(head) is { } version && version <= knownVersion)
        {
            _seen = seen with { Version = version };
            return NotNewer(version, knownVersion);
        }

        if (Attempt.IsPage(response) && encoding is null && head is not [(byte)'{', ..])
        {
            throw attempt.LoginPage;
        }

        return response.StatusCode == HttpStatusCode.OK
            ? await AcceptAsync(attempt, response, head, encoding, seen, knownVersion)
            : null;
    }

    private async Task<CatalogFetch> AcceptAsync(
        Attempt attempt, HttpResponseMessage response, byte[] head, string? encoding, Seen seen, long knownVersion)
    {
        var length = response.Content.Headers.ContentLength;
        try
        {
            var document = Decompress(await ReadRestAsync(attempt, head, length), encoding);
            if (document.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'<', ..])
            {
                throw attempt.LoginPage;
            }

            var catalog = CatalogDocument.Parse(document, link.Options.TrustedKey);
            _seen = seen with { Version = catalog.Stamp.Version };
            return catalog.Stamp.Version > knownVersion
                ? new CatalogFetch(CatalogOutcome.Updated, 0) { Catalog = catalog, Document = document }
                : NotNewer(catalog.Stamp.Version, knownVersion);
        }
        catch (InvalidDataException error)
        {
            // When only the closing of the connection marks the end, the fault may be a cut link and not the document's.
            var refusal = $"{link.Name}: {error.Message}";
            _seen = length is not null || response.Headers.TransferEncodingChunked == true
                ? seen with { Refusal = refusal }
                : null;
            return Refused(refusal);
        }
    }

    private static void Prepare(HttpRequestHeaders headers, Seen? seen, bool headOnly)
    {
        headers.CacheControl = new CacheControlHeaderValue { MaxAge = TimeSpan.Zero };
        headers.Range = headOnly ? new RangeHeaderValue(0, CatalogDocument.HeadBytes - 1) : null;
        headers.AcceptEncoding.ParseAdd(headOnly ? "identity" : "br, gzip");
        if (seen?.Tag is { } tag)
        {
            headers.IfNoneMatch.Add(tag);
        }
        else
        {
            headers.IfModifiedSince = seen?.Modified;
        }
    }

    private static async Task<ArraySegment<byte>> ReadRestAsync(Attempt attempt, byte[] head, long? length)
    {
        using var received = new MemoryStream(Bounded(length ?? 0));
        received.Write(head);
        var block = new byte[64 << 10];
        for (int read; (read = await attempt.ReadAsync(block)) > 0;)
        {
            Bounded(received.Length + read);
            received.Write(block, 0, read);
        }

        return new ArraySegment<byte>(received.GetBuffer(), 0, (int)received.Length);
    }

    // Unpacking twice, first only to count, allocates the document once and nothing for one that is too large.
    private static ArraySegment<byte> Decompress(ArraySegment<byte> received, string? encoding)
    {
        if (encoding is null or "identity")
        {
            return received;
        }

        try
        {
            using Stream counted = Open(), unpacked = Open();
            var block = new byte[64 << 10];
            var length = 0;
            for (int read; (read = counted.Read(block)) > 0;)
            {
                length = Bounded(length + read);
            }

            var document = new byte[length];
            unpacked.ReadExactly(document);
            return document;
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException("The catalog's compression is damaged.", error);
        }

        Stream Open() => encoding switch
        {
            "gzip" or "x-gzip" =>
                new GZipStream(new MemoryStream(received.Array!, 0, received.Count), CompressionMode.Decompress),
            "br" => new BrotliStream(new MemoryStream(received.Array!, 0, received.Count), CompressionMode.Decompress),
            _ => throw new InvalidDataException("The catalog is compressed with something other than gzip or Brotli."),
        };
    }

    private static int Bounded(long bytes) => bytes <= CatalogStamp.MaxBytes
        ? (int)bytes
        : throw new InvalidDataException($"The catalog is larger than {ByteSize.Format(CatalogStamp.MaxBytes)}.");

    /// <summary>The document that the origin had last time: how to ask whether it still does, and what it was.</summary>
    private sealed record Seen(EntityTagHeaderValue? Tag, DateTimeOffset? Modified, long Version = 0, string? Refusal = null);
}
