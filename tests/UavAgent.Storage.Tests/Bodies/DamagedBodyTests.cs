namespace UavAgent.Storage.Tests.Bodies;

public sealed class DamagedBodyTests : IDisposable
{
    private readonly StoreRig _rig = new();
    private readonly Sample _body = Sample.Of(Sample.Large);

    public DamagedBodyTests() => Store.AssertHolds(Store.Put(_body));

    private NodeStore Store => _rig.Store;

    private string BodyFile => $"bodies/{_body.Hash}";

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Read_RangeOverAFlippedBit_ThrowsAndLosesTheBody()
    {
        var random = new Random(1);
        for (var round = 1; round <= 40; round++)
        {
            var offset = random.Next(_body.Size);
            _rig.FlipBit(BodyFile, offset, random.Next(8));
            await using var reader = Store.Bodies.OpenRead(_body.Hash);
            reader.Position = Math.Max(0, offset - random.Next(1 << random.Next(18)));
            var range = new byte[offset + 1 - reader.Position];

            await Assert.ThrowsAsync<IOException>(async () => await reader.ReadExactlyAsync(range));

            Assert.False(File.Exists(_rig.Folder[BodyFile]));
            Assert.Equal(round, Store.Health.BadBodies);
            Store.AssertHolds(Store.Put(_body));
        }

        await Eventually.True(() => _rig.Lost.Count(hash => hash == _body.Hash) == 40);
    }

    [Theory]
    [InlineData("flipped checksum")]
    [InlineData("short checksums")]
    [InlineData("short file")]
    [InlineData("another body's files")]
    public void Read_OtherDamage_Throws(string damage)
    {
        var other = $"bodies/{Store.Put(Sample.Of(Sample.Large, 2)).Hash}";
        Action harm = damage switch
        {
            "flipped checksum" => () => _rig.FlipBit(BodyFile + ".crc", 9),
            "short checksums" => () => _rig.Truncate(BodyFile + ".crc", 8),
            "short file" => () => _rig.Truncate(BodyFile, 4 * 16_384),
            _ => () => Array.ForEach(["", ".crc"], end => File.Copy(_rig.Folder[other + end], _rig.Folder[BodyFile + end], true)),
        };
        harm();

        Assert.Throws<IOException>(() => Store.Read(_body.Hash));
        Assert.False(Store.Bodies.Contains(_body.Hash));
    }

    [Fact]
    public void Read_OldReaderOfADamagedCopy_SparesTheNewCopy()
    {
        _rig.FlipBit(BodyFile, 5);
        using var old = Store.Bodies.OpenRead(_body.Hash);
        Assert.False(Store.Bodies.Verify(_body.Hash));
        Store.Put(_body);

        Assert.Throws<IOException>(() => old.ReadByte());
        Store.AssertHolds(_body);
        Assert.Equal(1, Store.Health.BadBodies);
    }

    [Fact]
    public async Task OpenRead_FileRemoved_IsNullAndLosesTheBody()
    {
        File.Delete(_rig.Folder[BodyFile]);

        Assert.Null(Store.Bodies.OpenRead(_body.Hash));
        await Eventually.True(() => _rig.Lost.Contains(_body.Hash));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Open_ChecksumsMissing_KeepsOnlyAFileThatHashesWell(bool flipped)
    {
        _rig.Close();
        File.Delete(_rig.Folder[BodyFile + ".crc"]);
        if (flipped)
        {
            _rig.FlipBit(BodyFile, 5);
        }

        Assert.Equal(flipped ? null : _body.Bytes, Store.Read(_body.Hash));
        Assert.Equal(flipped ? 0 : 2, Directory.GetFiles(_rig.Folder["bodies"]).Length);
    }

    [Theory]
    [InlineData(Sample.Large - 1)]
    [InlineData(100)]
    [InlineData(0)]
    public void Open_FileTruncated_DropsIt(int length)
    {
        _rig.Close();
        _rig.Truncate(BodyFile, length);

        Assert.Empty(Store.Bodies.List());
        Assert.Empty(Directory.GetFiles(_rig.Folder["bodies"]));
    }

    [Fact]
    public void Read_TruncatedFileAndNoDatabaseToSaySo_Throws()
    {
        _rig.Close();
        _rig.Truncate(BodyFile, Sample.Large - 1);
        File.Delete(_rig.Folder["cache.db"]);
        using var reader = Store.Bodies.OpenRead(_body.Hash);

        Assert.Throws<IOException>(() => reader.ReadByte());
    }
}
