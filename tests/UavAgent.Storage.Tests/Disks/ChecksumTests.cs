using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Tests.Disks;

public sealed class ChecksumTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(63)]
    [InlineData(16_384)]
    public void Of_AnyOneBitFlipped_Differs(int size)
    {
        var block = Sample.Of(size).Bytes;
        var sum = Checksum.Of(block, 7);
        for (var bit = 0; bit < 8 * size; bit++)
        {
            block[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.True(sum != Checksum.Of(block, 7));
            block[bit / 8] ^= (byte)(1 << (bit % 8));
        }

        Assert.NotEqual(sum, Checksum.Of(block, 8));
    }
}
