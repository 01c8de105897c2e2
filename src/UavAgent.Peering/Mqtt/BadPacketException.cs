namespace UavAgent.Peering.Mqtt;

/// <summary>The other end sent something that is not acceptable MQTT. The connection cannot go on.</summary>
internal sealed class BadPacketException(PeerFault fault, string message, Exception? cause = null) : IOException(message, cause)
{
    public PeerFault Fault { get; } = fault;
}
