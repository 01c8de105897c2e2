using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Peering.Links;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Links;

public sealed class LyingPeerTests : IAsyncLifetime
{
    private readonly TestNode _anchor = new("anchor");
    private ScriptedPeer _peer;

    public async ValueTask InitializeAsync() =>
        _peer = await ScriptedPeer.GreetAsync(new TestNode("ferry"), await _anchor.ListenAsync());

    [Fact]
    public async Task Receive_ChunkPastTheBodysEnd_IsCorrupt()
    {
        var body = new Body(ContentHash.Of(new byte[10]), 10);
        var fetch = (await _anchor.LinkAsync()).FetchAsync(body);
        var id = (await _peer.ReceiveAsync(PacketKind.Request)).Body[..4].ToArray();

        await _peer.SendAsync(PacketKind.Chunk, [.. id, .. new byte[5]]);
        await _peer.SendAsync(PacketKind.Chunk, [.. id, .. new byte[6]]);

        Assert.Equal(FetchOutcome.Corrupt, (await fetch).Outcome);
        Assert.Equal(0, _anchor.Store.PartialBytes(body.Hash));
    }

    [Fact]
    public async Task Receive_StrayPackets_AreCountedAndTheLinkGoesOn()
    {
        await _peer.PublishAsync([]);
        await _peer.PublishAsync(new Packet((PacketKind)99, _peer.Contact, 1, default).ToArray());
        await _peer.PublishAsync(new Packet(PacketKind.Ack, _peer.Contact, 1, new byte[3]).ToArray());
        await _peer.PublishAsync(Packet.Bye(_peer.Contact + 1, "of an earlier contact").ToArray());
        await _peer.PublishAsync(new Packet(PacketKind.Hello, _peer.Contact, 0, new byte[1]).ToArray());
        await _peer.SendAsync(PacketKind.Chunk, new byte[100]);
        await _peer.SendAsync(PacketKind.Unavailable, new byte[4]);
        await _peer.SendAsync(PacketKind.LastFragment, [42]);

        await Eventually.True(() => !_anchor.Messages.IsEmpty);
        Assert.Equal((3, 3, 1), (_anchor[PeerFault.Malformed], _anchor[PeerFault.Late], _anchor[PeerFault.Duplicate]));
    }

    [Fact]
    public async Task Receive_MoreThanTheWindow_ClosesTheLink()
    {
        var release = new TaskCompletionSource();
        _anchor.OnMessage = (_, _) => release.Task;

        for (var sent = 0L; sent <= Window.Size + (2 * Packet.MaxBytes); sent += Window.CostOf(60_000))
        {
            await _peer.SendAsync(PacketKind.LastFragment, new byte[60_000]);
        }

        var bye = await _peer.ReceiveAsync(PacketKind.Bye);
        release.SetResult();
        Assert.Contains("more than the window allows", bye.Reason);
    }

    [Fact]
    public async Task Receive_TooManyRequests_ClosesTheLink()
    {
        var body = _anchor.Add(2_000_000);

        for (var id = 0u; id <= BodyFetcher.MaxFetches; id++)
        {
            await _peer.SendAsync(PacketKind.Request, new BodyRequest(id, body.Hash, body.Size, 0).ToArray());
        }

        Assert.Contains("more than 64 at once", await _anchor.ReasonAsync());
    }

    [Theory]
    [InlineData(10, -1)]
    [InlineData(10, 10)]
    [InlineData(-1, long.MinValue)]
    public async Task Receive_RequestOutsideTheBody_ClosesTheLink(long size, long offset)
    {
        await _peer.SendAsync(PacketKind.Request, new BodyRequest(0, _anchor.Add(10).Hash, size, offset).ToArray());

        Assert.Contains("outside a body", await _anchor.ReasonAsync());
        Assert.Equal(1, _anchor[PeerFault.Malformed]);
    }

    [Fact]
    public async Task Receive_AckOfWhatWasNeverSent_ClosesTheLink()
    {
        await _peer.SendAsync(PacketKind.Ack, [.. new byte[15], 1]);

        Assert.Contains("acknowledged what was not sent", await _anchor.ReasonAsync());
    }

    [Fact]
    public async Task Receive_HelloReplayedOnAnotherConnection_LeavesTheLiveLink()
    {
        var ferry = new TestNode("ferry");
        using var replay = await ScriptedPeer.ConnectAsync(ferry, _anchor);

        await replay.PublishAsync(
            new Packet(PacketKind.Hello, _peer.Contact, 0, Greeting.Write(ferry.Options, _peer.Contact, "anchor")).ToArray());
        await replay.PublishAsync(Packet.Bye(_peer.Contact, "not mine to end").ToArray());
        await Eventually.True(() => _anchor[PeerFault.Duplicate] == 1 && _anchor[PeerFault.Late] == 1);
        await _peer.SendAsync(PacketKind.LastFragment, [1]);

        await Eventually.True(() => !_anchor.Messages.IsEmpty);
        Assert.Equal(["opened ferry"], _anchor.Events);
    }

    [Fact]
    public async Task Receive_RandomPacketsInSequence_EndOnlyForAStatedReason()
    {
        int[] sizes = [0, 3, 4, 5, 16, 52, 100, Packet.ChunkBytes];
        var body = _anchor.Add(100_000);
        for (var seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            using var peer = await ScriptedPeer.GreetAsync(new TestNode("ferry-fuzz"), _anchor);
            var link = await _anchor.LinkAsync(seed + 1);
            var fetch = link.FetchAsync(new Body(ContentHash.Of([1]), 200));
            for (var i = 0; i < 12; i++)
            {
                var (kind, content) = ((PacketKind)random.Next(4, 11), Array.Empty<byte>());
                while (!Packet.TryParse(new Packet(kind, 0, 0, content).ToArray(), out _))
                {
                    var size = sizes[random.Next(sizes.Length)];
                    content = random.Next(4) == 0 ? TestNode.Bytes(size, seed) : new byte[size];
                }

                var request = new BodyRequest((uint)random.Next(4), body.Hash, body.Size, random.Next(-1000, 101_000));
                await peer.SendAsync(kind, kind == PacketKind.Request && random.Next(8) > 0 ? request.ToArray() : content)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            }

            await peer.SendAsync(PacketKind.Welcome, [1])
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
            await ((PeerLink)link).Reported.WaitAsync(Eventually.Limit);
            Assert.True(_anchor.Reasons.Last().Contains("broke the protocol"), $"seed {seed}: {_anchor.Reasons.Last()}");
            Assert.True(
                (await fetch).Outcome is FetchOutcome.LinkFailed or FetchOutcome.Corrupt or FetchOutcome.Missing, $"seed {seed}");
        }
    }

    public ValueTask DisposeAsync()
    {
        _peer.Dispose();
        return _anchor.DisposeAsync();
    }
}
