using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Peering;

/// <summary>One contact with another node. Safe for concurrent use, also after it has closed.</summary>
internal interface IPeerLink
{
    string Name { get; }

    NodeRole Role { get; }

    /// <summary>Bytes of this protocol's packets, without MQTT, TLS and TCP framing.</summary>
    long BytesSent { get; }

    long BytesReceived { get; }

    /// <summary>Queues a copy, and never blocks. It arrives whole, in order and once, or the link closes.</summary>
    void Send(ReadOnlyMemory<byte> message);

    /// <summary>
    /// Brings a body into this node's store, from wherever the store's partial copy ends. Never throws.
    /// The peer serves fetches in the order in which they were asked for.
    /// </summary>
    Task<FetchResult> FetchAsync(ContentHash hash, long bytes, CancellationToken cancellation);

    /// <summary>Ends the contact. Queued messages get a moment to leave, and the peer is told the reason.</summary>
    void Close(string reason);
}
