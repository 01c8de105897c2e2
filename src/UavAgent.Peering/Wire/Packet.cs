using System.Buffers.Binary;
using System.Text;

namespace UavAgent.Peering.Wire;

internal enum PacketKind : byte
{
    Hello = 1,
    Welcome = 2,
    Bye = 3,
    Ack = 4,
    Fragment = 5,
    LastFragment = 6,
    Request = 7,
    Cancel = 8,
    Chunk = 9,
    Unavailable = 10,
}

/// <summary>
/// The payload of one MQTT message; docs/peer-protocol.md has the layouts. The header, Bye and the first byte of a greeting
/// are the same in every version, so that any two releases can tell each other why they cannot talk.
/// </summary>
/// <param name="Contact">Chosen at random by the dialer. It tells this contact's packets from an earlier one's.</param>
/// <param name="Sequence">Counts from 0 in each direction. A broker may drop what it is given, and this shows it.</param>
internal readonly record struct Packet(PacketKind Kind, ulong Contact, uint Sequence, ReadOnlyMemory<byte> Body)
{
    public const int HeaderBytes = 13;
    public const int ChunkBytes = 64 * 1024;
    public const int FetchIdBytes = sizeof(uint);
    public const int AckBytes = 2 * sizeof(long);
    public const int MaxBytes = HeaderBytes + FetchIdBytes + ChunkBytes;

    private const int MaxReasonLength = 200;

    /// <summary>The fetch that a Request, Cancel, Chunk or Unavailable is about.</summary>
    public uint FetchId => BinaryPrimitives.ReadUInt32BigEndian(Body.Span);

    /// <summary>What a Bye says.</summary>
    public string Reason => Printable(Encoding.UTF8.GetString(Body.Span));

    public static Packet Bye(ulong contact, string reason) =>
        new(PacketKind.Bye, contact, 0, Encoding.UTF8.GetBytes(Printable(reason)));

    /// <summary>Makes a peer's words safe for one line of a log.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(MaxReasonLength).Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>Succeeds only if the body is of a size that its kind allows.</summary>
    public static bool TryParse(ReadOnlyMemory<byte> bytes, out Packet packet)
    {
        var span = bytes.Span;
        var valid = span.Length is >= HeaderBytes and <= MaxBytes && Fits((PacketKind)span[0], span.Length - HeaderBytes);
        packet = !valid ? default : new Packet(
            (PacketKind)span[0],
            BinaryPrimitives.ReadUInt64BigEndian(span[1..]),
            BinaryPrimitives.ReadUInt32BigEndian(span[9..]),
            bytes[HeaderBytes..]);
        return valid;
    }

    public static void WriteHeader(Span<byte> bytes, PacketKind kind, ulong contact, uint sequence)
    {
        bytes[0] = (byte)kind;
        BinaryPrimitives.WriteUInt64BigEndian(bytes[1..], contact);
        BinaryPrimitives.WriteUInt32BigEndian(bytes[9..], sequence);
    }

    public byte[] ToArray()
    {
        var bytes = new byte[HeaderBytes + Body.Length];
        WriteHeader(bytes, Kind, Contact, Sequence);
        Body.Span.CopyTo(bytes.AsSpan(HeaderBytes));
        return bytes;
    }

    private static bool Fits(PacketKind kind, int body) => kind switch
    {
        PacketKind.Hello or PacketKind.Welcome => body > 0,
        PacketKind.Bye => true,
        PacketKind.Ack => body == AckBytes,
        PacketKind.Fragment => body == ChunkBytes,
        PacketKind.LastFragment => body <= ChunkBytes,
        PacketKind.Request => body == BodyRequest.Bytes,
        PacketKind.Cancel or PacketKind.Unavailable => body == FetchIdBytes,
        PacketKind.Chunk => body > FetchIdBytes,
        _ => false,
    };
}
