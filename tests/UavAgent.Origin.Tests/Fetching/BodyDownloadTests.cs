using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using static UavAgent.Origin.Tests.ScriptedOrigin;

namespace UavAgent.Origin.Tests;

public sealed class BodyDownloadTests
{
    private const string Html = "Content-Type: text/html";

    private static readonly byte[] Body = [.. Enumerable.Range(0, 1000).Select(n => (byte)(n % 251))];
    private static readonly CatalogItem Item = new("a.bin", ContentHash.Of(Body), Body.Length);

    // What the origin answers when the store holds 400 bytes; how the attempt ends; how many bytes are kept for the next.
    private static readonly Dictionary<string, (byte[][] Answers, FetchOutcome Outcome, int Kept)> Cases = new()
    {
        ["honours the range"] = ([Part(400, 999)], FetchOutcome.Complete, 0),
        ["ignores the range"] = ([Sized(200, Body)], FetchOutcome.Complete, 0),
        ["ignores the range, then is cut"] = ([Sized(200, Body)[..^800]], FetchOutcome.LinkFailed, 400),
        ["starts early"] = ([Part(100, 999)], FetchOutcome.Complete, 0),
        ["starts late"] = ([Part(500, 999), Sized(200, Body)], FetchOutcome.Complete, 0),
        ["always starts late"] = ([Part(500, 999), Part(500, 999)], FetchOutcome.LinkFailed, 400),
        ["sends a shorter range"] = ([Part(400, 699)], FetchOutcome.LinkFailed, 700),
        ["mislabels the whole as a range"] =
            ([Sized(206, Body, "Content-Range: bytes 400-999/1000"), Sized(200, Body)], FetchOutcome.Complete, 0),
        ["omits Content-Range"] = ([Sized(206, Body.AsSpan(400)), Sized(200, Body)], FetchOutcome.Complete, 0),
        ["refuses the range"] = ([Sized(416, []), Sized(200, Body)], FetchOutcome.Complete, 0),
        ["has a shorter file"] = ([Sized(416, []), Sized(200, Body.AsSpan(0, 300))], FetchOutcome.Corrupt, 400),
        ["declares too much"] = ([Sized(200, [.. Body, 1])], FetchOutcome.Corrupt, 400),
        ["sends too much"] = ([Chunked(200, [.. Body, .. Body])], FetchOutcome.Complete, 0),
        ["sends other bytes"] = ([Sized(200, new byte[1000])], FetchOutcome.Corrupt, 0),
        ["sends a login page"] = ([Sized(200, new byte[700], Html)], FetchOutcome.LinkFailed, 400),
        ["sends a login page of the same size"] = ([Sized(200, new byte[1000], Html)], FetchOutcome.LinkFailed, 400),
        ["sends a chunked login page"] = ([Chunked(200, new byte[700], Html)], FetchOutcome.LinkFailed, 400),
        ["sends a long login page"] = ([Raw(200, Html, new byte[5000])], FetchOutcome.LinkFailed, 400),
        ["redirects to a login page"] =
            ([Sized(302, [], "Location: /login"), Sized(200, [1], Html)], FetchOutcome.LinkFailed, 400),
        ["calls the body a page"] = ([Chunked(200, Body, Html)], FetchOutcome.Complete, 0),
        ["lacks the body"] = ([Sized(404, [])], FetchOutcome.Missing, 400),
        ["fails"] = ([Sized(500, Body)], FetchOutcome.LinkFailed, 400),
        ["does not speak HTTP"] = (["hello\r\n\r\n"u8.ToArray()], FetchOutcome.LinkFailed, 400),
    };

    private readonly MemoryBodyStore _store = new();

    public static TheoryData<string> Behaviours => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Behaviours))]
    public async Task FetchAsync_OriginMisbehaves_KeepsWhatIsGood(string behaviour)
    {
        var (answers, outcome, kept) = Cases[behaviour];
        using (var writer = await _store.OpenWriteAsync(Item.Hash, Item.Bytes, default))
        {
            writer.Append(Body.AsSpan(0, 400));
        }

        using var origin = new ScriptedOrigin(answers);
        var result = await FetchAsync(origin.Url);

        Assert.Equal((outcome, kept), (result.Outcome, _store.PartialBytes(Item.Hash)));
        Assert.Equal(outcome == FetchOutcome.Complete, _store.Contains(Item.Hash));
        Assert.Equal(outcome == FetchOutcome.Complete, result.Cause is null);
        Assert.Contains("Range: bytes=400-\n", origin.Requests[0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(500)]
    [InlineData(999)]
    public async Task FetchAsync_Cut_ResumesAndPaysForEachByteOnce(int cut)
    {
        using var origin = new ScriptedOrigin(Sized(200, Body)[..^(1000 - cut)], Part(cut, 999));
        long billed = 0;

        var first = await FetchAsync(origin.Url, onBytes: bytes => billed += bytes);
        var second = await FetchAsync(origin.Url, onBytes: bytes => billed += bytes);

        Assert.Equal((FetchOutcome.LinkFailed, cut), (first.Outcome, first.Bytes));
        Assert.Equal((FetchOutcome.Complete, 1000), (second.Outcome, billed));
        Assert.Equal(Body, _store[Item.Hash]);
    }

    [Fact]
    public async Task FetchAsync_ShortPlainNotice_LeavesNothingToResumeFrom()
    {
        using var origin = new ScriptedOrigin(Chunked(200, "Out of credit"u8));

        Assert.Equal((FetchOutcome.LinkFailed, 0), ((await FetchAsync(origin.Url)).Outcome, _store.PartialBytes(Item.Hash)));
    }

    [Theory]
    [InlineData(429, "Retry-After: 120", 120)]
    [InlineData(503, "Date: Mon, 01 Feb 2027 10:00:00 GMT|Retry-After: Mon, 01 Feb 2027 10:01:00 GMT", 60)]
    [InlineData(503, "Retry-After: 999999", 900)]
    [InlineData(503, "Retry-After: soon", 0)]
    public async Task FetchAsync_ToldToBackOff_ReportsThePause(int status, string headers, int seconds)
    {
        using var origin = new ScriptedOrigin(Sized(status, [], headers));

        var result = await FetchAsync(origin.Url);

        Assert.Equal((FetchOutcome.LinkFailed, TimeSpan.FromSeconds(seconds)), (result.Outcome, result.RetryAfter));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task FetchAsync_OriginStalls_EndsByTimeOrCancellationAndKeepsItsBytes(bool cancel)
    {
        using var origin = new ScriptedOrigin(Sized(200, Body)[..^700]) { Stalls = true };
        using var cancellation = new CancellationTokenSource();
        var clock = new FakeTimeProvider();
        using var client = new OriginClient(origin.Url, new OriginOptions { Clock = clock });
        var fetch = client.FetchAsync(Item, _store, null, cancellation.Token);
        await Eventually.True(() => _store.PartialBytes(Item.Hash) == 300);

        if (cancel)
        {
            await cancellation.CancelAsync();
        }

        await Eventually.True(() =>
        {
            clock.Advance(TimeSpan.FromSeconds(30));
            return fetch.IsCompleted;
        });
        Assert.Equal(
            (cancel ? FetchOutcome.Cancelled : FetchOutcome.LinkFailed, 300), ((await fetch).Outcome, (await fetch).Bytes));
    }

    [Fact]
    public async Task FetchAsync_DiskFull_BlamesTheStoreNotTheLink()
    {
        using var origin = new ScriptedOrigin(Sized(200, Body));
        using var client = new OriginClient(origin.Url);

        Assert.Equal(FetchOutcome.StoreFailed, (await client.FetchAsync(Item, new FullStore(), null, default)).Outcome);
    }

    [Fact]
    public async Task FetchAsync_AddressWithSecrets_SendsThemAndNeverShowsThem()
    {
        using var origin = new ScriptedOrigin(Sized(403, []));

        var result = await FetchAsync($"{origin.Url.Replace("://", "://ann:secret@")}/library/catalog.json?token=secret");

        Assert.StartsWith($"GET /library/{OriginLayout.Body(Item.Hash)}?token=secret ", origin.Requests[0]);
        Assert.Contains($"Authorization: Basic {Convert.ToBase64String("ann:secret"u8)}", origin.Requests[0]);
        Assert.DoesNotContain("secret", result.Cause);
    }

    [Theory]
    [InlineData("127.0.0.1", true, true)]
    [InlineData("127.0.0.2", true, false)]
    [InlineData("127.0.0.1", false, false)]
    public async Task FetchAsync_CertificateNotYetValid_IsTheOnlyFaultForgiven(string name, bool trusted, bool fetched)
    {
        using var key = CatalogKey.Create();
        using var otherKey = CatalogKey.Create();
        using var certificate = FromTheFuture(key, name);
        using var stranger = FromTheFuture(otherKey, "127.0.0.3");
        using var origin = new ScriptedOrigin(Sized(200, Body)) { Certificate = certificate };

        var result = await FetchAsync(origin.Url, new OriginOptions { TrustedRoots = [trusted ? certificate : stranger] });

        Assert.Equal(fetched ? FetchOutcome.Complete : FetchOutcome.LinkFailed, result.Outcome);
        Assert.Equal(
            fetched ? null : $"{origin.Url}/ has no trusted certificate for its name, or does not speak TLS.", result.Cause);
    }

    [Theory]
    [InlineData("ftp://localhost/library")]
    [InlineData("http://")]
    [InlineData("")]
    public void Constructor_NeitherWebAddressNorFolder_IsBadInput(string origin) =>
        Assert.Throws<BadInputException>(() => new OriginClient(origin));

    private static byte[] Part(int from, int to) =>
        Sized(206, Body.AsSpan(from..(to + 1)), $"Content-Range: bytes {from}-{to}/1000");

    // To a board that boots in 1970, every certificate looks like this.
    private static X509Certificate2 FromTheFuture(ECDsa key, string address)
    {
        var request = new CertificateRequest($"CN={address}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddYears(56), DateTimeOffset.UtcNow.AddYears(57));
    }

    private async Task<FetchResult> FetchAsync(string url, OriginOptions options = null, Action<long> onBytes = null)
    {
        using var client = new OriginClient(url, (options ?? new OriginOptions()) with { StallTimeout = Eventually.Limit });
        return await client.FetchAsync(Item, _store, onBytes, default);
    }

    private sealed class FullStore : IBodyStore, IBodyWriter
    {
        public long Written => 0;

        public bool Contains(ContentHash hash) => false;

        public Stream OpenRead(ContentHash hash) => null;

        public ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation) => new(this);

        public void Append(ReadOnlySpan<byte> chunk) => throw new IOException("No space left on device");

        public bool Commit() => false;

        public void Delete(ContentHash hash) => throw new NotSupportedException();

        public void Restart() => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
