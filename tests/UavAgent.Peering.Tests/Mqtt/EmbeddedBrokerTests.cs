using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Mqtt;

public sealed class EmbeddedBrokerTests
{
    private static readonly byte[] HugeHeader = [0x30, 0xFF, 0xFF, 0xFF, 0x7F];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Broker_OversizedPacket_ClosesTheConnectionOnItsHeader(bool tls)
    {
        using var fleet = tls ? FleetAuthority.Create() : null;
        await using var anchor = await new TestNode("anchor", fleet).ListenAsync();
        await using var ferry = new TestNode("ferry", fleet);
        await using var stream = await OpenAsync(anchor, tls ? ferry : null);

        await stream.WriteAsync(HugeHeader);

        await AssertClosedAsync(stream);
        Assert.Equal(1, anchor[PeerFault.Oversized]);
        await ferry.ConnectAsync(anchor);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Dialer_OversizedPacket_ClosesTheConnectionOnItsHeader(bool tls)
    {
        using var fleet = tls ? FleetAuthority.Create() : null;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        await using var ferry = new TestNode("ferry", fleet);
        var contact = ferry.DialAsync("anchor", listener.LocalEndpoint.ToString());
        await using var plain = new NetworkStream(await listener.AcceptSocketAsync(), ownsSocket: true);
        await using var secure = new SslStream(plain);
        if (tls)
        {
            await secure.AuthenticateAsServerAsync(FleetTls.Server(new TestNode("anchor", fleet).Options.Credentials));
        }

        await (tls ? secure : (Stream)plain).WriteAsync(HugeHeader);

        await contact.AssertAsync(ContactOutcome.Unreachable, "over the limit");
        Assert.Equal(1, ferry[PeerFault.Oversized]);
    }

    [Theory]
    [InlineData("publish as another")]
    [InlineData("publish as the anchor")]
    [InlineData("publish retained")]
    [InlineData("publish at QoS 1")]
    [InlineData("subscribe as another")]
    [InlineData("subscribe to everything")]
    [InlineData("subscribe again")]
    public async Task Broker_AnythingButTheNodesOwnTopics_Disconnects(string attempt)
    {
        using var fleet = FleetAuthority.Create();
        await using var anchor = await new TestNode("anchor", fleet).ListenAsync();
        var ferry = new TestNode("ferry", fleet).Options;
        var own = Topics.Up("anchor", "ferry");
        using var connection = await MqttConnection.DialAsync(anchor.Address, Eventually.Limit, TimeProvider.System, default);
        await connection.SecureAsync(FleetTls.Client(ferry, "anchor"), default);
        MqttPacket[] packets = attempt switch
        {
            "publish as another" => [MqttPackets.Publish(Topics.Up("anchor", "ferry2"), new byte[1])],
            "publish as the anchor" => [MqttPackets.Publish(Topics.Down("anchor", "ferry2"), new byte[1])],
            "publish retained" => [new MqttPublishPacket { Topic = own, Retain = true }],
            "publish at QoS 1" => [ScriptedPeer.PublishAtLeastOnce(own)],
            "subscribe as another" => [MqttPackets.Subscribe(Topics.Down("anchor", "ferry2"))],
            "subscribe to everything" => [MqttPackets.Subscribe("#")],
            _ => [MqttPackets.Subscribe(Topics.Down("anchor", "ferry")), MqttPackets.Subscribe(Topics.Down("anchor", "ferry"))],
        };

        // The user name counts for nothing against the certificate.
        await connection.SendAsync([MqttPackets.Connect("ferry2", Eventually.Limit), .. packets], default);

        var refusal = await Assert.ThrowsAsync<RefusedException>(
            () => connection.ReceivePublishAsync(default).AsTask().WaitAsync(Eventually.Limit));
        Assert.Contains("ferry may use only its own two topics", refusal.Message);
    }

    [Fact]
    public async Task Broker_Ping_IsAnswered()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        using var peer = await ScriptedPeer.GreetAsync(new TestNode("ferry"), anchor);

        await peer.SendAsync(MqttPingReqPacket.Instance);

        Assert.NotNull(await peer.ReceiveAsync<MqttPingRespPacket>());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Broker_ManyIdleSockets_DropsTheOldestAndKeepsLinks(bool tls)
    {
        using var fleet = tls ? FleetAuthority.Create() : null;
        await using var anchor = new TestNode("anchor", fleet);
        anchor.Options = anchor.Options with { MaxHandshakes = 3 };
        await anchor.ListenAsync();
        await using TestNode early = new("ferry1", fleet), late = new("ferry2", fleet);
        var contact = await early.ConnectAsync(anchor);
        await contact.Link.AssertFetchesAsync(anchor.Add(10, seed: 1));
        List<Stream> idle = [];

        for (var i = 0; i < 10; i++)
        {
            idle.Add(await OpenAsync(anchor));
        }

        await Task.WhenAll(idle.Take(7).Select(AssertClosedAsync));
        Assert.Equal(7, anchor[PeerFault.Shed]);
        await late.ConnectAsync(anchor);
        await contact.Link.AssertFetchesAsync(anchor.Add(10, seed: 2));
        idle.ForEach(stream => stream.Dispose());
    }

    [Fact]
    public async Task Broker_ConnectedButNeverGreets_IsDroppedAfterTheTimeout()
    {
        var time = new FakeTimeProvider();
        await using var anchor = new TestNode("anchor");
        anchor.Options = anchor.Options with { Time = time };
        using var peer = await ScriptedPeer.ConnectAsync(new TestNode("ferry"), await anchor.ListenAsync());
        await peer.ReceiveAsync<MqttSubAckPacket>();

        time.Advance(anchor.Options.HandshakeTimeout);

        await Assert.ThrowsAnyAsync<IOException>(peer.ReceiveAsync<MqttPacket>);
        Assert.Equal(1, anchor[PeerFault.Shed]);
    }

    [Fact]
    public async Task Broker_DamagedOpenings_EndEachConnectionAndKeepServing()
    {
        await using var anchor = await new TestNode("anchor").ListenAsync();
        await using var ferry = new TestNode("ferry");
        var formatter = new MqttPacketFormatterAdapter(MqttProtocolVersion.V500, new MqttBufferWriter(256, 4096));
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var hello = new Packet(PacketKind.Hello, (ulong)seed, 0, Greeting.Write(ferry.Options, (ulong)seed, "anchor"));
            MqttPacket[] opening =
            [
                new MqttConnectPacket { ClientId = "id", Username = "ferry", MaximumPacketSize = 1000 },
                MqttPackets.Subscribe(Topics.Down("anchor", "ferry")),
                MqttPackets.Publish(Topics.Up("anchor", "ferry"), hello.ToArray()),
            ];
            var bytes = opening.SelectMany(packet => formatter.Encode(packet).ToArray()).ToArray();
            for (var damage = random.Next(1, 4); damage > 0; damage--)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            await using var stream = (NetworkStream)await OpenAsync(anchor);
            await stream.WriteAsync(bytes);
            stream.Socket.Shutdown(SocketShutdown.Send);
            await AssertClosedAsync(stream);
        }

        Assert.True(anchor[PeerFault.Malformed] > 0 && anchor[PeerFault.Refused] > 0);
        await (await ferry.ConnectAsync(anchor)).Link.AssertFetchesAsync(anchor.Add(10));
    }

    private static async Task<Stream> OpenAsync(TestNode anchor, TestNode secureAs = null)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPEndPoint.Parse(anchor.Address));
        var plain = new NetworkStream(socket, ownsSocket: true);
        if (secureAs is null)
        {
            return plain;
        }

        var secure = new SslStream(plain);
        await secure.AuthenticateAsClientAsync(FleetTls.Client(secureAs.Options, anchor.Options.Name));
        return secure;
    }

    private static async Task AssertClosedAsync(Stream stream)
    {
        var failure = await Record.ExceptionAsync(() => stream.CopyToAsync(Stream.Null).WaitAsync(Eventually.Limit));
        Assert.True(failure is null or IOException, failure?.ToString());
    }
}
