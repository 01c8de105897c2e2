using UavAgent.Peering.Mqtt;

namespace UavAgent.Peering.Tests.Mqtt;

public sealed class PacketReaderTests
{
    [Fact]
    public async Task ReadAsync_HeaderAnnounces256MB_RefusesWithoutAllocating()
    {
        var (reader, stream) = (new PacketReader(), new MemoryStream([0x10, 0xFF, 0xFF, 0xFF, 0x7F]));
        var before = GC.GetAllocatedBytesForCurrentThread();

        var reading = reader.ReadAsync(stream, default).AsTask();

        Assert.True(reading.IsCompleted);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
        Assert.Equal(PeerFault.Oversized, (await Assert.ThrowsAsync<BadPacketException>(() => reading)).Fault);
    }

    [Fact]
    public async Task ReadAsync_LengthOfFiveBytes_IsMalformed()
    {
        var stream = new MemoryStream([0x10, 0x80, 0x80, 0x80, 0x80, 0x01]);

        var failure = await Assert.ThrowsAsync<BadPacketException>(() => new PacketReader().ReadAsync(stream, default).AsTask());

        Assert.Equal(PeerFault.Malformed, failure.Fault);
    }

    [Fact]
    public async Task ReadAsync_PacketsSplitAnywhere_ComeOutWhole()
    {
        int[] sizes = [0, 1, 127, 128, 16_383, 16_384, PacketReader.MaxPacketBytes - 4];
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var bodies = random.GetItems(sizes, 20).Select(size => TestNode.Bytes(size, seed)).ToList();
            using var stream = new ChoppedStream(random);
            using var writer = new BinaryWriter(stream);
            foreach (var body in bodies)
            {
                writer.Write((byte)0x30);
                writer.Write7BitEncodedInt(body.Length);
                writer.Write(body);
            }

            stream.Position = 0;
            var reader = new PacketReader();
            foreach (var body in bodies)
            {
                Assert.True((await reader.ReadAsync(stream, default)).Body.AsSpan().SequenceEqual(body), $"seed {seed}");
            }

            await Assert.ThrowsAsync<EndOfStreamException>(() => reader.ReadAsync(stream, default).AsTask());
        }
    }

    private sealed class ChoppedStream(Random random) : MemoryStream
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            base.ReadAsync(buffer[..Math.Min(buffer.Length, 1 << random.Next(18))], cancellationToken);
    }
}
