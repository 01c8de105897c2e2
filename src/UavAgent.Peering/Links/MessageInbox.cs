using System.Threading.Channels;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>Joins fragments into messages. Memory follows what has arrived, never a size that the peer announces.</summary>
internal sealed class MessageInbox(int maxMessageBytes, Action released)
{
    // The window bounds this channel.
    private readonly Channel<Packet> _fragments = Channel.CreateUnbounded<Packet>(new() { SingleReader = true });
    private long _arrivingBytes;

    public ReceiveWindow Window { get; } = new(released);

    public void Add(Packet fragment)
    {
        _arrivingBytes += fragment.Body.Length;
        if (_arrivingBytes > maxMessageBytes)
        {
            throw new InvalidDataException($"it sent a message of more than {maxMessageBytes} bytes");
        }

        if (fragment.Kind == PacketKind.LastFragment)
        {
            _arrivingBytes = 0;
        }

        Window.Admit(fragment.Body.Length);
        _fragments.Writer.TryWrite(fragment);
    }

    public void Complete() => _fragments.Writer.TryComplete();

    /// <summary>Ends after <see cref="Complete"/>, with the last message that arrived whole.</summary>
    public async IAsyncEnumerable<ReadOnlyMemory<byte>> ReadAllAsync()
    {
        List<ReadOnlyMemory<byte>> parts = [];
        await foreach (var fragment in _fragments.Reader.ReadAllAsync())
        {
            parts.Add(fragment.Body);
            Window.Release(fragment.Body.Length);
            if (fragment.Kind == PacketKind.LastFragment)
            {
                var message = parts.Count == 1 ? parts[0] : Join(parts);
                parts.Clear();
                yield return message;
            }
        }
    }

    private static byte[] Join(List<ReadOnlyMemory<byte>> parts)
    {
        var message = new byte[parts.Sum(part => part.Length)];
        for (var i = 0; i < parts.Count; i++)
        {
            parts[i].CopyTo(message.AsMemory(i * Packet.ChunkBytes));
        }

        return message;
    }
}
