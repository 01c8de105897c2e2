using System.Collections.Concurrent;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Peering.Links;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Links;

public sealed class FetchTests : IAsyncDisposable
{
    private readonly TestNode _anchor = new("anchor");
    private readonly TestNode _ferry = new("ferry");

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(65_535)]
    [InlineData(65_536)]
    [InlineData(65_537)]
    [InlineData(20_000_000)]
    public async Task FetchAsync_AnySize_ArrivesBothWaysAtOnce(int size)
    {
        var link = await ConnectAsync();
        var (down, up) = (_anchor.Add(size, seed: 1), _ferry.Add(size + 1, seed: 2));

        await Task.WhenAll(link.AssertFetchesAsync(down), (await _anchor.LinkAsync()).AssertFetchesAsync(up));

        Assert.True(_ferry.Store.Contains(down.Hash));
        Assert.True(_anchor.Store.Contains(up.Hash));
    }

    [Fact]
    public async Task FetchAsync_TwoThousandSmallItems_AllArriveServedInTheOrderAsked()
    {
        ConcurrentQueue<ContentHash> served = new();
        _anchor.Bodies = new WatchedStore(_anchor.Store)
        {
            Read = hash =>
            {
                served.Enqueue(hash);
                return _anchor.Store.OpenRead(hash);
            },
        };
        var link = await ConnectAsync();
        var bodies = Enumerable.Range(0, 2000).Select(i => _anchor.Add(100 + i, seed: i)).ToList();

        await Task.WhenAll(bodies.Select(link.AssertFetchesAsync));

        Assert.Equal(bodies.Select(body => body.Hash), served);
    }

    [Fact]
    public async Task FetchAsync_ManySmallItems_ShareTheWindowWithoutWaitingForAcknowledgements()
    {
        await _anchor.ListenAsync();
        using var proxy = new Proxy(_anchor.Address);
        var link = (await _ferry.ConnectAsync(_anchor, proxy.Address)).Link;
        proxy.Allow(0);

        var fetches = Enumerable.Range(0, 20).Select(i => link.AssertFetchesAsync(_anchor.Add(20_000, seed: i))).ToList();

        var sender = await _anchor.LinkAsync();
        await Eventually.True(() => sender.BytesSent > 20 * 20_000);
        proxy.Allow(int.MaxValue);
        await Task.WhenAll(fetches);
    }

    [Fact]
    public async Task FetchAsync_SlowDisk_IsSentNoMoreThanTheWindowAhead()
    {
        IPeerLink sender = null;
        var (written, ahead) = (0L, 0L);
        _ferry.Bodies = new WatchedStore(_ferry.Store)
        {
            BeforeAppend = _ =>
            {
                Thread.Sleep(2);
                ahead = Math.Max(ahead, sender.BytesSent - written);
                written += Packet.ChunkBytes;
            },
        };
        var link = await ConnectAsync();
        sender = await _anchor.LinkAsync();

        await link.AssertFetchesAsync(_anchor.Add(5_000_000));

        Assert.InRange(ahead, Packet.ChunkBytes, Window.Size);
    }

    [Fact]
    public async Task FetchAsync_PeerLacksItOrHasAnotherSize_IsMissingAndTheLinkGoesOn()
    {
        var link = await ConnectAsync();
        var body = _anchor.Add(1000);

        Assert.Equal(FetchOutcome.Missing, (await link.FetchAsync(new Body(ContentHash.Of([1]), 1))).Outcome);
        Assert.Equal(FetchOutcome.Missing, (await link.FetchAsync(body with { Size = 999 })).Outcome);

        await link.AssertFetchesAsync(body);
    }

    [Fact]
    public async Task FetchAsync_PeerCannotReadItsDisk_IsMissingAndTheLinkGoesOn()
    {
        var (rotten, sound) = (_anchor.Add(1000, seed: 1), _anchor.Add(1000, seed: 2));
        _anchor.Bodies = new WatchedStore(_anchor.Store)
        {
            Read = hash => hash == rotten.Hash ? throw new IOException("Input/output error") : _anchor.Store.OpenRead(hash),
        };
        var link = await ConnectAsync();

        Assert.Equal(FetchOutcome.Missing, (await link.FetchAsync(rotten)).Outcome);

        await link.AssertFetchesAsync(sound);
    }

    [Fact]
    public async Task FetchAsync_PeerSendsOtherBytes_IsCorruptAndKeepsNothing()
    {
        _anchor.Bodies = new WatchedStore(_anchor.Store) { Read = _ => new MemoryStream(new byte[200_000]) };
        var link = await ConnectAsync();
        var body = _anchor.Add(200_000);

        var result = await link.FetchAsync(body);

        Assert.Equal((FetchOutcome.Corrupt, 200_000), (result.Outcome, result.Bytes));
        Assert.False(_ferry.Store.Contains(body.Hash));
        Assert.Equal(0, _ferry.Store.PartialBytes(body.Hash));
        Assert.Equal(1, _ferry[PeerFault.CorruptBody]);
    }

    [Fact]
    public async Task FetchAsync_PartialFromALiar_DoesNotBlameTheHonestPeer()
    {
        var link = await ConnectAsync();
        var body = _anchor.Add(200_000);
        using (var writer = await _ferry.Store.OpenWriteAsync(body.Hash, body.Size, default))
        {
            writer.Append(new byte[150_000]);
        }

        Assert.Equal(new FetchResult(FetchOutcome.Complete, 50_000 + 200_000), await link.FetchAsync(body));
    }

    [Fact]
    public async Task FetchAsync_DiskFull_FailsAndFreesTheWindow()
    {
        var (tooLarge, next) = (_anchor.Add(3_000_000, seed: 1), _anchor.Add(3_000_000, seed: 2));
        _ferry.Bodies = new WatchedStore(_ferry.Store)
        {
            BeforeAppend = hash => _ = hash == tooLarge.Hash ? throw new IOException("No space left on device") : 0,
        };
        var link = await ConnectAsync();

        for (var i = 0; i < 12; i++)
        {
            var result = await link.FetchAsync(tooLarge);
            Assert.Equal((FetchOutcome.StoreFailed, "No space left on device"), (result.Outcome, result.Cause));
        }

        await link.AssertFetchesAsync(next);
    }

    [Fact]
    public async Task FetchAsync_Cancelled_StopsThePeerAndResumesLater()
    {
        using var cancel = new CancellationTokenSource();
        _ferry.Bodies = new WatchedStore(_ferry.Store) { BeforeAppend = _ => cancel.Cancel() };
        var link = await ConnectAsync();
        var body = _anchor.Add(8_000_000);

        var cancelled = await link.FetchAsync(body, cancel.Token);
        var resumed = await link.FetchAsync(body);

        Assert.Equal((FetchOutcome.Cancelled, FetchOutcome.Complete), (cancelled.Outcome, resumed.Outcome));
        Assert.Equal(body.Size, cancelled.Bytes + resumed.Bytes);
        Assert.InRange(link.BytesReceived, body.Size, body.Size + (3 * Window.Size));
    }

    [Fact]
    public async Task FetchAsync_BodyBeingWrittenByAnotherSource_DoesNotHoldUpTheNext()
    {
        var link = await ConnectAsync();
        var (busy, next) = (_anchor.Add(1000, seed: 1), _anchor.Add(1000, seed: 2));
        Task<FetchResult> waiting;
        using (var other = await _ferry.Store.OpenWriteAsync(busy.Hash, busy.Size, default))
        {
            waiting = link.FetchAsync(busy);
            await link.AssertFetchesAsync(next);
            other.Append(_anchor.Store[busy.Hash].AsSpan(0, 400));
        }

        Assert.Equal(new FetchResult(FetchOutcome.Complete, 600), await waiting);
    }

    [Fact]
    public async Task FetchAsync_AlreadyInTheStore_MovesNothing()
    {
        var link = await ConnectAsync();

        Assert.Equal(new FetchResult(FetchOutcome.Complete, 0), await link.FetchAsync(_ferry.Add(1000)));
    }

    [Fact]
    public async Task FetchAsync_LinkClosed_FailsWithTheReason()
    {
        var link = await ConnectAsync();
        link.Close("out of range");

        Assert.Equal(new FetchResult(FetchOutcome.LinkFailed, 0, "out of range"), await link.FetchAsync(_anchor.Add(1000)));
    }

    public async ValueTask DisposeAsync()
    {
        await _ferry.DisposeAsync();
        await _anchor.DisposeAsync();
    }

    private async Task<IPeerLink> ConnectAsync() => (await _ferry.ConnectAsync(await _anchor.ListenAsync())).Link;
}
