using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;

namespace UavAgent.Core.Library;

/// <summary>The SHA-256 of a body. Bodies are stored, fetched and verified by this name alone, never by an item's id.</summary>
internal readonly record struct ContentHash
{
    public const int Length = SHA256.HashSizeInBytes;

    private readonly ulong _a, _b, _c, _d;

    public ContentHash(ReadOnlySpan<byte> digest)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(digest.Length, Length);
        _a = BinaryPrimitives.ReadUInt64BigEndian(digest);
        _b = BinaryPrimitives.ReadUInt64BigEndian(digest[8..]);
        _c = BinaryPrimitives.ReadUInt64BigEndian(digest[16..]);
        _d = BinaryPrimitives.ReadUInt64BigEndian(digest[24..]);
    }

    /// <summary>The first 64 bits, where a short tag is enough.</summary>
    public ulong Prefix => _a;

    public static ContentHash Of(ReadOnlySpan<byte> body)
    {
        Span<byte> digest = stackalloc byte[Length];
        SHA256.HashData(body, digest);
        return new ContentHash(digest);
    }

    public static bool TryParse(ReadOnlySpan<char> hex, out ContentHash hash)
    {
        Span<byte> digest = stackalloc byte[Length];
        var valid = hex.Length == 2 * Length && Convert.FromHexString(hex, digest, out _, out _) == OperationStatus.Done;
        hash = valid ? new ContentHash(digest) : default;
        return valid;
    }

    public void CopyTo(Span<byte> digest)
    {
        BinaryPrimitives.WriteUInt64BigEndian(digest, _a);
        BinaryPrimitives.WriteUInt64BigEndian(digest[8..], _b);
        BinaryPrimitives.WriteUInt64BigEndian(digest[16..], _c);
        BinaryPrimitives.WriteUInt64BigEndian(digest[24..], _d);
    }

    /// <summary>64 lower-case hex digits.</summary>
    public override string ToString()
    {
        Span<byte> digest = stackalloc byte[Length];
        CopyTo(digest);
        return Convert.ToHexStringLower(digest);
    }
}
