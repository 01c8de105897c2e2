using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Bodies;
using UavAgent.Peering.Links;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Links;

public sealed class BrokenLinkTests
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(8);

    [Theory]
    [InlineData(false, 120)]
    [InlineData(true, 30)]
    public async Task FetchAsync_CutAtAnyPoint_ResumesFromEitherPeerAndVerifies(bool tls, int seeds)
    {
        using var fleet = tls ? FleetAuthority.Create() : null;
        await using var first = await new TestNode("anchor1", fleet).ListenAsync();
        await using var second = await new TestNode("anchor2", fleet).ListenAsync();
        await using var ferry = new TestNode("ferry", fleet);
        var resumptions = 0;
        for (var seed = 0; seed < seeds; seed++)
        {
            var body = first.Add(300_000, seed);
            second.Add(300_000, seed);

            // Every fourth cut falls in or near the handshake.
            var cut = new Random(seed).Next(seed % 4 == 0 ? (tls ? 3000 : 120) : 300_000);
            using var proxy = new Proxy(first.Address) { Cuts = true }.Allow(cut);
            var links = ferry.Links.Count;
            var contact = ferry.DialAsync(first, proxy.Address);
            await Eventually.True(() => ferry.Links.Count > links || contact.IsCompleted);
            if (ferry.Links.Count > links)
            {
                Assert.Equal((seed, FetchOutcome.LinkFailed), (seed, (await ferry.Links.Last().FetchAsync(body)).Outcome));
            }

            Assert.NotEqual(ContactOutcome.Refused, (await contact).Outcome);
            var kept = ferry.Store.PartialBytes(body.Hash);
            resumptions += kept > 0 ? 1 : 0;

            var again = await ferry.ConnectAsync(seed % 2 == 0 ? first : second);
            Assert.Equal(
                (seed, new FetchResult(FetchOutcome.Complete, body.Size - kept)), (seed, await again.Link.FetchAsync(body)));
            again.Link.Close("done");
            await again.Result;
        }

        Assert.InRange(resumptions, seeds / 4, seeds);
    }

    [Fact]
    public async Task Link_StalledInMidTransfer_ClosesAndKeepsWhatArrived()
    {
        var time = new FakeTimeProvider();
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = Timed("ferry", time);
        using var proxy = new Proxy(anchor.Address).Allow(200_000);
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        var body = anchor.Add(1_000_000);
        var fetch = contact.Link.FetchAsync(body);
        await Eventually.True(() => ferry.Store.PartialBytes(body.Hash) == 3 * Packet.ChunkBytes);
        var stalled = time.GetTimestamp();

        await time.AdvanceUntilAsync(Silence / 4, () => fetch.IsCompleted);

        Assert.Equal(
            new FetchResult(FetchOutcome.LinkFailed, 3 * Packet.ChunkBytes, "nothing was heard from anchor for 8 s"),
            await fetch);
        Assert.True(time.GetElapsedTime(stalled) >= Silence);
    }

    [Fact]
    public async Task Link_OneChunkTakesManyTimeouts_StaysOpen()
    {
        var time = new FakeTimeProvider();
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = Timed("ferry", time);
        using var proxy = new Proxy(anchor.Address);
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        var connection = ((PeerLink)contact.Link).Route.Connection;
        proxy.Allow(0);
        var fetch = contact.Link.AssertFetchesAsync(anchor.Add(60_000));

        for (var beat = 0; beat < 40; beat++)
        {
            var heard = connection.BytesReceived;
            proxy.Allow(1000);
            await Eventually.True(() => connection.BytesReceived >= heard + 1000 || fetch.IsCompleted);
            time.Advance(Silence / 4);
        }

        proxy.Allow(int.MaxValue);
        await fetch;
    }

    [Fact]
    public async Task Link_IdleAndThePeerIsMoreImpatient_IsKeptAliveByHeartbeats()
    {
        var time = new FakeTimeProvider();
        await using var anchor = await Timed("anchor", time).ListenAsync();
        await using var ferry = new TestNode("ferry");
        ferry.Options = ferry.Options with { Time = time };
        await ferry.ConnectAsync(anchor);
        var link = await anchor.LinkAsync();

        for (var beat = 0; beat < 12; beat++)
        {
            var heard = link.BytesReceived;
            time.Advance(Silence / 4);
            await Eventually.True(() => link.BytesReceived > heard);
        }

        Assert.Empty(anchor.Reasons);
    }

    [Fact]
    public async Task Link_PeerBeatsButNeverServes_IsDropped()
    {
        var time = new FakeTimeProvider();
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { Time = time };
        using var peer = await ScriptedPeer.GreetAsync(new TestNode("ferry"), await anchor.ListenAsync());
        var fetch = (await anchor.LinkAsync()).FetchAsync(new Body(default, 1000));
        await peer.ReceiveAsync(PacketKind.Request);

        await Eventually.True(async () =>
        {
            time.Advance(anchor.Options.StallTimeout / 2);
            await peer.SendAsync(PacketKind.Ack, new byte[Packet.AckBytes]);
            return fetch.IsCompleted;
        });

        Assert.Equal("ferry is not sending what was asked for", (await fetch).Cause);
    }

    [Fact]
    public async Task Link_EveryFifthChunkDropped_ClosesEachTimeAndStillFinishes()
    {
        ConcurrentDictionary<ulong, int> chunksByContact = [];
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        using var proxy = new Proxy(anchor.Address)
        {
            Copies = packet => packet.Kind == PacketKind.Chunk
                && chunksByContact.AddOrUpdate(packet.Contact, 1, (_, count) => count + 1) % 5 == 0 ? 0 : 1,
        };
        var body = anchor.Add(16 * Packet.ChunkBytes);
        List<FetchResult> attempts = [];

        while (!ferry.Store.Contains(body.Hash))
        {
            attempts.Add(await (await ferry.ConnectAsync(anchor, proxy.Address)).Link.FetchAsync(body));
        }

        Assert.Equal(4, attempts.Count);
        Assert.All(attempts.SkipLast(1), attempt => Assert.Equal("a packet from anchor was lost on the way", attempt.Cause));
        Assert.Equal(body.Size, attempts.Sum(attempt => attempt.Bytes));
        Assert.Equal(attempts.Count - 1, ferry[PeerFault.Lost]);
    }

    [Fact]
    public async Task Link_LastMessageDropped_IsNoticedAtTheNextHeartbeat()
    {
        var time = new FakeTimeProvider();
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { Time = time };
        await anchor.ListenAsync();
        await using var ferry = new TestNode("ferry");
        using var proxy = new Proxy(anchor.Address) { Copies = packet => packet.Kind == PacketKind.LastFragment ? 0 : 1 };
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        var link = await anchor.LinkAsync();
        var sent = link.BytesSent;
        link.Send(new byte[10]);
        await Eventually.True(() => link.BytesSent > sent);

        time.Advance(anchor.Options.SilenceTimeout / 4);

        await contact.Result.AssertAsync(ContactOutcome.Ended, "was lost on the way");
    }

    [Fact]
    public async Task Link_EveryPacketTwice_DeliversEverythingOnce()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        using var proxy = new Proxy(anchor.Address) { Copies = _ => 2 };
        var contact = await ferry.ConnectAsync(anchor, proxy.Address);
        var link = await anchor.LinkAsync();

        link.Send(new byte[100_000]);
        link.Send(new byte[1]);
        await contact.Link.AssertFetchesAsync(anchor.Add(1_000_000));

        await Eventually.True(() => ferry.Messages.Count >= 2 && ferry[PeerFault.Duplicate] >= 1 + 3 + 16);
        Assert.Equal([100_000, 1], ferry.Messages.Select(message => message.Length));
    }

    private static TestNode Timed(string name, TimeProvider time)
    {
        var node = new TestNode(name);
        node.Options = node.Options with { Time = time, SilenceTimeout = Silence };
        return node;
    }
}
