using System.IO.Compression;
using UavAgent.Core.Library;
using static UavAgent.Origin.Tests.ScriptedOrigin;

namespace UavAgent.Origin.Tests;

public sealed class CatalogRefreshTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task FetchCatalogAsync_OverAFlight_PaysInFullOnlyForANewVersion(bool overHttp)
    {
        using var key = CatalogKey.Create();
        var options = new OriginOptions { TrustedKey = key };
        await using var server = await OriginServer.StartAsync(_folder.Path);
        using var client = new OriginClient(overHttp ? $"{server.Url}" : _folder.Path, options);
        using var restarted = new OriginClient(client.Name, options);
        var document = Publish(CatalogDocument.Write(Samples.Catalog(version: 5), key));

        var first = await client.FetchCatalogAsync(default, default);
        Assert.Equal(document, first.Document.ToArray());
        Assert.Equal((CatalogOutcome.Updated, document.Length), (first.Outcome, first.Bytes));
        var known = first.Catalog.Stamp;
        Assert.Equal((CatalogOutcome.Unchanged, 0), await RefreshAsync(client, known));
        Assert.Equal((CatalogOutcome.Unchanged, CatalogDocument.HeadBytes), await RefreshAsync(restarted, known));

        // A node that failed to store the catalog must be given it again.
        Assert.Equal((CatalogOutcome.Updated, document.Length), await RefreshAsync(client, default));

        Publish(CatalogDocument.Write(Samples.Catalog(version: 4), key));
        Assert.Equal((CatalogOutcome.Refused, CatalogDocument.HeadBytes), await RefreshAsync(client, known));

        var unsigned = Publish(CatalogDocument.Write(Samples.Catalog(version: 7)));
        Assert.Equal((CatalogOutcome.Refused, CatalogDocument.HeadBytes + unsigned.Length), await RefreshAsync(client, known));
        Assert.Equal((CatalogOutcome.Refused, 0), await RefreshAsync(client, known));

        Publish(CatalogDocument.Write(Samples.Catalog(version: 6), key));
        Assert.Equal(6, (await client.FetchCatalogAsync(known, default)).Catalog.Stamp.Version);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("br")]
    public async Task FetchCatalogAsync_Compressed_BillsWhatCrossedTheLink(string encoding)
    {
        var document = CatalogDocument.Write(Samples.Catalog(version: 1));
        var packed = Pack(encoding, stream => stream.Write(document));
        using var origin = new ScriptedOrigin(Chunked(200, packed, $"Content-Encoding: {encoding}"));
        using var client = new OriginClient(origin.Url);

        var fetch = await client.FetchCatalogAsync(default, default);

        Assert.Equal((ContentHash.Of(document), packed.Length), (fetch.Catalog.Stamp.Hash, fetch.Bytes));
        Assert.Contains("Accept-Encoding: br, gzip", origin.Requests[0]);
    }

    [Fact]
    public async Task FetchCatalogAsync_ServerIgnoresRangesAndHasNoTags_StopsAtTheHeadThenAsksByDate()
    {
        const string Date = "Mon, 01 Feb 2027 10:00:00 GMT";
        var document = CatalogDocument.Write(Samples.Catalog(version: 3));
        using var origin = new ScriptedOrigin(Sized(200, document, $"Last-Modified: {Date}"), Raw(304, "", []));
        using var client = new OriginClient(origin.Url);

        Assert.Equal((CatalogOutcome.Unchanged, CatalogDocument.HeadBytes), await RefreshAsync(client, new(3, default, 0)));
        Assert.Equal((CatalogOutcome.Unchanged, 0), await RefreshAsync(client, new(3, default, 0)));
        Assert.Contains($"If-Modified-Since: {Date}", origin.Requests[1]);
    }

    [Fact]
    public async Task FetchCatalogAsync_BadAnswers_NameTheirCause()
    {
        var swollen = Pack(
            "gzip", stream => Array.ForEach([.. Enumerable.Repeat(new byte[1 << 20], 129)], block => stream.Write(block)));
        var packedPage = Pack("gzip", stream => stream.Write("\n<html>"u8));
        (byte[] Answer, CatalogOutcome Outcome, string Cause)[] cases =
        [
            (Sized(200, "<html>"u8, "Content-Type: text/html"), CatalogOutcome.LinkFailed, "login"),
            (Sized(200, packedPage, "Content-Encoding: gzip"), CatalogOutcome.LinkFailed, "login"),
            (Sized(200, CatalogDocument.Write(Samples.Catalog(1)))[..^50], CatalogOutcome.LinkFailed, "ended"),
            (Sized(503, []), CatalogOutcome.LinkFailed, "503"),
            (Raw(304, "", []), CatalogOutcome.LinkFailed, "304"),
            (Sized(404, []), CatalogOutcome.Refused, "has no catalog.json"),
            (Sized(200, []), CatalogOutcome.Refused, "not a catalog"),
            (Sized(200, new byte[] { 255, 255, 255 }, "Content-Encoding: br"), CatalogOutcome.Refused, "damaged"),
            (Raw(200, "Content-Length: 9999999999", new byte[300]), CatalogOutcome.Refused, "larger than"),
            (Sized(200, swollen, "Content-Encoding: gzip"), CatalogOutcome.Refused, "larger than"),
        ];
        using var origin = new ScriptedOrigin([.. cases.Select(one => one.Answer)]);
        using var client = new OriginClient(origin.Url);

        foreach (var (_, outcome, cause) in cases)
        {
            var fetch = await client.FetchCatalogAsync(default, default);
            Assert.Contains(cause, fetch.Cause);
            Assert.Equal(outcome, fetch.Outcome);
        }
    }

    [Fact]
    public async Task FetchCatalogAsync_FolderUnplugged_IsALinkFailure()
    {
        using var client = new OriginClient(_folder["stick"]);

        Assert.Equal((CatalogOutcome.LinkFailed, 0), await RefreshAsync(client, default));
    }

    private static async Task<(CatalogOutcome, long)> RefreshAsync(OriginClient client, CatalogStamp known)
    {
        var fetch = await client.FetchCatalogAsync(known, default);
        return (fetch.Outcome, fetch.Bytes);
    }

    private static byte[] Pack(string encoding, Action<Stream> write)
    {
        var packed = new MemoryStream();
        using (Stream stream = encoding == "br"
            ? new BrotliStream(packed, CompressionLevel.Fastest)
            : new GZipStream(packed, CompressionLevel.Fastest))
        {
            write(stream);
        }

        return packed.ToArray();
    }

    private byte[] Publish(byte[] document)
    {
        using var origin = new OriginFolder(_folder.Path, TimeProvider.System);
        origin.Publish(document);
        return document;
    }
}
