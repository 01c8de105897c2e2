namespace UavAgent.Peering.Wire;

/// <summary>The one buffer in which a link builds each packet that it sends. Bodies are read straight into it.</summary>
internal sealed class PacketBuilder(ulong contact, uint firstSequence)
{
    private readonly byte[] _bytes = new byte[Packet.MaxBytes];
    private uint _sequence = firstSequence;

    public Span<byte> Body => _bytes.AsSpan(Packet.HeaderBytes);

    /// <summary>The finished packet, valid until <see cref="Body"/> is next written.</summary>
    public ReadOnlyMemory<byte> Finish(PacketKind kind, int bodyBytes)
    {
        Packet.WriteHeader(_bytes, kind, contact, _sequence++);
        return _bytes.AsMemory(0, Packet.HeaderBytes + bodyBytes);
    }

    public ReadOnlyMemory<byte> Build(PacketKind kind, ReadOnlySpan<byte> body)
    {
        body.CopyTo(Body);
        return Finish(kind, body.Length);
    }
}
