using System.Buffers.Binary;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>One stored copy of a body. A copy that is fetched again is a new object, so old readers cannot condemn it.</summary>
internal sealed class Body(ContentHash hash, long size)
{
    public const int MaxSmallBytes = 64 * 1024;

    /// <summary>A body file has one checksum for each block of this size.</summary>
    public const int BlockBytes = 16 * 1024;

    /// <summary>How many bytes of checksums are read or written at a time.</summary>
    public const int SumWindowBytes = 4096;

    public ContentHash Hash { get; } = hash;

    public long Size { get; } = size;

    /// <summary>A small body lives in the database; any other is a file.</summary>
    public bool IsSmall => Size <= MaxSmallBytes;

    /// <summary>The length of the file of checksums.</summary>
    public long SumBytes => (Size + BlockBytes - 1) / BlockBytes * Checksum.Length;

    /// <summary>The bytes, while <see cref="HotBodies"/> holds them.</summary>
    public byte[]? Cached { get; set; }

    public bool WasHit { get; set; }

    /// <summary>Tied to the hash, the size and the block's place, so a truncated or swapped file fails in every block.</summary>
    public uint SumOf(long block, ReadOnlySpan<byte> bytes) =>
        Checksum.Of(bytes, Hash.Prefix ^ BinaryPrimitives.ReverseEndianness((ulong)Size) ^ (ulong)block);
}
