using System.Collections.Concurrent;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>Messages that wait to be cut into fragments. Any thread adds; only the link's sender takes.</summary>
internal sealed class MessageOutbox(long maxQueuedBytes)
{
    /// <summary>About what a queued array costs, so that empty messages are bounded too.</summary>
    private const int Overhead = 64;

    private readonly ConcurrentQueue<byte[]> _messages = new();
    private long _queuedBytes;
    private int _offset;

    public SendWindow Window { get; } = new();

    /// <returns>False once too much has waited; the link must then close, as a message is missing.</returns>
    public bool TryAdd(ReadOnlySpan<byte> message)
    {
        if (Interlocked.Add(ref _queuedBytes, message.Length + Overhead) > maxQueuedBytes + (2 * Overhead))
        {
            return false;
        }

        _messages.Enqueue(message.ToArray());
        return true;
    }

    public ReadOnlyMemory<byte>? NextPacket(PacketBuilder builder)
    {
        if (!Window.IsOpen || !_messages.TryPeek(out var message))
        {
            return null;
        }

        var fragment = message.AsSpan(_offset, Math.Min(Packet.ChunkBytes, message.Length - _offset));
        Window.Spend(fragment.Length);
        _offset += fragment.Length;
        if (_offset < message.Length)
        {
            return builder.Build(PacketKind.Fragment, fragment);
        }

        _offset = 0;
        _messages.TryDequeue(out _);
        Interlocked.Add(ref _queuedBytes, -(message.Length + Overhead));
        return builder.Build(PacketKind.LastFragment, fragment);
    }
}
