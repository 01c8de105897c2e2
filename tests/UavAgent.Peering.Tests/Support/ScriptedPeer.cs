using MQTTnet.Packets;
using MQTTnet.Protocol;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Support;

/// <summary>A dialer that sends whatever a test tells it to.</summary>
internal sealed class ScriptedPeer(MqttConnection connection, PeerOptions options, string anchor) : IDisposable
{
    private static long _contacts;
    private uint _sequence;

    public ulong Contact { get; } = (ulong)Interlocked.Increment(ref _contacts);

    public static async Task<ScriptedPeer> ConnectAsync(TestNode self, TestNode anchor)
    {
        var (options, name) = (self.Options, anchor.Options.Name);
        var connection = await MqttConnection.DialAsync(anchor.Address, Eventually.Limit, TimeProvider.System, default);
        await connection.SecureAsync(options.Credentials is null ? null : FleetTls.Client(options, name), default);
        var peer = new ScriptedPeer(connection, options, name);
        await peer.SendAsync(
            MqttPackets.Connect(options.Name, Eventually.Limit), MqttPackets.Subscribe(Topics.Down(name, options.Name)));
        return peer;
    }

    public static async Task<ScriptedPeer> GreetAsync(TestNode self, TestNode anchor)
    {
        var peer = await ConnectAsync(self, anchor);
        await peer.SendAsync(PacketKind.Hello, Greeting.Write(self.Options, peer.Contact, anchor.Options.Name));
        await peer.ReceiveAsync(PacketKind.Welcome);
        return peer;
    }

    public static MqttPublishPacket PublishAtLeastOnce(string topic) =>
        new() { Topic = topic, PacketIdentifier = 2, QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce };

    public Task SendAsync(params MqttPacket[] packets) => connection.SendAsync(packets, default).AsTask();

    public Task SendAsync(PacketKind kind, byte[] body) => PublishAsync(new Packet(kind, Contact, _sequence++, body).ToArray());

    public Task PublishAsync(byte[] payload) => SendAsync(MqttPackets.Publish(Topics.Up(anchor, options.Name), payload));

    /// <summary>Skips to the next packet of a kind.</summary>
    public async Task<Packet> ReceiveAsync(PacketKind kind)
    {
        while (true)
        {
            var publish = await ReceiveAsync<MqttPublishPacket>();
            if (Packet.TryParse(MqttPackets.PayloadOf(publish), out var packet) && packet.Kind == kind)
            {
                return packet;
            }
        }
    }

    public async Task<T> ReceiveAsync<T>()
    {
        using var limit = new CancellationTokenSource(Eventually.Limit);
        while (true)
        {
            if (await connection.ReceiveFromBrokerAsync(limit.Token) is T packet)
            {
                return packet;
            }
        }
    }

    public void Dispose() => connection.Dispose();
}
