using System.Buffers.Binary;
using UavAgent.Core.Library;

namespace UavAgent.Peering.Wire;

/// <summary>Asks for a body from an offset to its end. Of those that wait, the lowest id is served first.</summary>
internal readonly record struct BodyRequest(uint Id, ContentHash Hash, long Size, long Offset)
{
    public const int Bytes = 52;

    /// <exception cref="InvalidDataException">The offset is not inside the body.</exception>
    public static BodyRequest Read(ReadOnlySpan<byte> body)
    {
        var request = new BodyRequest(
            BinaryPrimitives.ReadUInt32BigEndian(body),
            new ContentHash(body[4..36]),
            BinaryPrimitives.ReadInt64BigEndian(body[36..]),
            BinaryPrimitives.ReadInt64BigEndian(body[44..]));
        return request.Offset >= 0 && request.Offset < request.Size
            ? request
            : throw new InvalidDataException("it asked for bytes outside a body");
    }

    public byte[] ToArray()
    {
        var body = new byte[Bytes];
        BinaryPrimitives.WriteUInt32BigEndian(body, Id);
        Hash.CopyTo(body.AsSpan(4));
        BinaryPrimitives.WriteInt64BigEndian(body.AsSpan(36), Size);
        BinaryPrimitives.WriteInt64BigEndian(body.AsSpan(44), Offset);
        return body;
    }
}
