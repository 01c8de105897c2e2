namespace UavAgent.Peering;

/// <summary>
/// What happens on links. The calls for one link never overlap: <see cref="Opened"/>, its messages, then <see cref="Closed"/>
/// exactly once. When a peer dials again, its stale link is closed before the new one opens.
/// </summary>
internal interface IPeerEvents
{
    void Opened(IPeerLink link);

    /// <summary>
    /// The message is the handler's to keep. Until the task ends the peer's further messages are held back, while
    /// transfers and other links go on. An exception closes the link.
    /// </summary>
    ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message);

    void Closed(IPeerLink link, string reason);
}
