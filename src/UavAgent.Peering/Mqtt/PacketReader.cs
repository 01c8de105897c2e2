using MQTTnet.Adapter;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// Cuts a stream into MQTT packets within one fixed buffer. MQTTnet's own reader allocates whatever a header announces, up
/// to 256 MB, before it knows who is asking.
/// </summary>
internal sealed class PacketReader
{
    /// <summary>Our largest payload, with room for its topic and a broker's properties.</summary>
    public const int MaxPacketBytes = Packet.ChunkBytes + 1024;

    private const int MaxHeaderBytes = 5;

    private readonly byte[] _buffer = new byte[MaxPacketBytes + (16 * 1024)];
    private int _start;
    private int _end;

    /// <summary>The packet's body is valid until the next call.</summary>
    public async ValueTask<ReceivedMqttPacket> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        ReceivedMqttPacket packet;
        while (!TryTake(out packet))
        {
            if (_start > 0)
            {
                _buffer.AsSpan(_start.._end).CopyTo(_buffer);
                (_start, _end) = (0, _end - _start);
            }

            var count = await stream.ReadAsync(_buffer.AsMemory(_end), cancellation);
            _end += count > 0 ? count : throw new EndOfStreamException("the connection was closed");
        }

        return packet;
    }

    private bool TryTake(out ReceivedMqttPacket packet)
    {
        packet = default;
        var bytes = _buffer.AsSpan(_start.._end);
        var (header, body) = (1, 0);
        do
        {
            if (header == MaxHeaderBytes)
            {
                throw new BadPacketException(PeerFault.Malformed, "an MQTT packet's length is malformed");
            }

            if (header >= bytes.Length)
            {
                return false;
            }

            body |= (bytes[header] & 0x7F) << (7 * (header - 1));
        }
        while (bytes[header++] >= 0x80);

        var total = header + body;
        if (total > MaxPacketBytes)
        {
            throw new BadPacketException(
                PeerFault.Oversized, $"an MQTT packet of {total} bytes is over the limit of {MaxPacketBytes}");
        }

        if (total > bytes.Length)
        {
            return false;
        }

        packet = new ReceivedMqttPacket(bytes[0], new ArraySegment<byte>(_buffer, _start + header, body), total);
        _start += total;
        return true;
    }
}
