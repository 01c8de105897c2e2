using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UavAgent.Storage.Disks;

/// <summary>
/// A 32-bit check of a block, cheap enough for every read. The block's 64-bit words are dealt to four CRC-32C lanes, because
/// the processor runs several at once, and a last CRC-32C covers the lanes and any remaining bytes. One flipped bit is always
/// found; other damage slips through once in 2^32. The seed says where the block belongs, so a misplaced one fails too.
/// This is part of the store's format.
/// </summary>
internal static class Checksum
{
    public const int Length = sizeof(uint);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> block, ulong seed)
    {
        uint a = BitOperations.Crc32C(uint.MaxValue, seed), b = 0, c = 0, d = 0;
        foreach (ref readonly var words in MemoryMarshal.Cast<byte, FourWords>(block))
        {
            a = BitOperations.Crc32C(a, words[0]);
            b = BitOperations.Crc32C(b, words[1]);
            c = BitOperations.Crc32C(c, words[2]);
            d = BitOperations.Crc32C(d, words[3]);
        }

        var sum = BitOperations.Crc32C(uint.MaxValue, ((ulong)b << 32) | a);
        sum = BitOperations.Crc32C(sum, ((ulong)d << 32) | c);
        foreach (var rest in block[^(block.Length % Unsafe.SizeOf<FourWords>())..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return sum;
    }

    [InlineArray(4)]
    private struct FourWords
    {
        private ulong _first;
    }
}
