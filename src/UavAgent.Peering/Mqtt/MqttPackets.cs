using System.Buffers;
using System.Security.Cryptography;
using MQTTnet.Packets;

namespace UavAgent.Peering.Mqtt;

/// <summary>The few MQTT packets that a client of ours sends.</summary>
internal static class MqttPackets
{
    /// <summary>The client id cannot be guessed, because a broker lets anyone who knows it take over the connection.</summary>
    public static MqttConnectPacket Connect(string node, TimeSpan keepAlive) => new()
    {
        ClientId = $"{node}-{RandomNumberGenerator.GetHexString(16, lowercase: true)}",
        Username = node,
        CleanSession = true,
        KeepAlivePeriod = (ushort)Math.Clamp(keepAlive.TotalSeconds, 10, ushort.MaxValue),
        MaximumPacketSize = PacketReader.MaxPacketBytes,
        RequestProblemInformation = true,
    };

    public static MqttSubscribePacket Subscribe(string filter) =>
        new() { PacketIdentifier = 1, TopicFilters = [new MqttTopicFilter { Topic = filter }] };

    public static MqttPublishPacket Publish(string topic, ReadOnlyMemory<byte> payload) =>
        new() { Topic = topic, Payload = new ReadOnlySequence<byte>(payload) };

    public static ReadOnlyMemory<byte> PayloadOf(MqttPublishPacket publish) => Flatten(publish.Payload);

    public static ReadOnlyMemory<byte> Flatten(ReadOnlySequence<byte> payload) =>
        payload.IsSingleSegment ? payload.First : payload.ToArray();
}
