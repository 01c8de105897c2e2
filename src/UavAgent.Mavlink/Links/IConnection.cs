namespace UavAgent.Mavlink.Links;

/// <summary>
/// An open link. One read and one write may be under way at once, and both must have ended before it is disposed.
/// After any exception it is of no more use.
/// </summary>
internal interface IConnection : IAsyncDisposable
{
    /// <summary>Waits for at least one byte. Throws <see cref="EndOfStreamException"/> when no more can come.</summary>
    ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation);

    ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation);
}
