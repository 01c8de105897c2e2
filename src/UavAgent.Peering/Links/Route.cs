using UavAgent.Peering.Mqtt;

namespace UavAgent.Peering.Links;

/// <summary>The way to a peer for the length of one contact.</summary>
/// <param name="IsShared">Other links use the connection too, so its traffic says nothing of this peer.</param>
internal sealed record Route(MqttConnection Connection, string Topic, ulong Contact, bool IsShared)
{
    public ValueTask SendAsync(ReadOnlyMemory<byte> packet) =>
        Connection.SendAsync([MqttPackets.Publish(Topic, packet)], CancellationToken.None);
}
