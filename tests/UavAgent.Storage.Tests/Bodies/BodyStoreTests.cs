using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests.Bodies;

public sealed class BodyStoreTests : IDisposable
{
    private readonly StoreRig _rig = new();

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(65_536, false)]
    [InlineData(65_537, true)]
    [InlineData(5 * 16_384, true)]
    [InlineData((1024 * 16_384) + 1, true)]
    public void Commit_AnySize_IsReadBackAfterARestart(int size, bool isFile)
    {
        var body = Store.Put(Sample.Of(size), 50_001);
        Store.AssertHolds(body);
        _rig.Close();

        Store.AssertHolds(body);
        Assert.Equal([(body.Hash, size)], Store.Bodies.List());
        Assert.True(Store.Bodies.Verify(body.Hash));
        Assert.Equal(isFile, File.Exists(_rig.Folder[$"bodies/{body.Hash}"]));
        Assert.Empty(Directory.GetFiles(_rig.Folder["partials"]));
    }

    [Theory]
    [InlineData(Sample.Small)]
    [InlineData(Sample.Large)]
    public void Commit_WrongOrMissingBytes_DiscardsThem(int size)
    {
        var body = Sample.Of(size);
        Assert.False(Store.TryPut(body with { Bytes = Sample.Of(size, 2).Bytes }));
        using (var writer = Store.Writer(body))
        {
            Assert.Equal(0, writer.Written);
            writer.Append(body.Bytes.AsSpan(..^1));
            Assert.Throws<InvalidDataException>(() => writer.Append([1, 2]));
            Assert.False(writer.Commit());
        }

        Assert.False(Store.Bodies.Contains(body.Hash));
        Assert.Empty(Directory.GetFiles(_rig.Folder["partials"]));
    }

    [Fact]
    public void Commit_ManySmallBodies_SyncsOnlyAtUpkeep()
    {
        Store.Put(Sample.Of(1));
        var syncs = _rig.Disk.Syncs;
        for (var seed = 0; seed < 50; seed++)
        {
            Store.Put(Sample.Of(Sample.Small, seed));
        }

        Assert.Equal(syncs, _rig.Disk.Syncs);
        _rig.RunUpkeep();
        Assert.Equal(syncs + 1, _rig.Disk.Syncs);
    }

    [Fact]
    public void Commit_LargeBody_AllocatesLittleOfItsSize()
    {
        var body = Sample.Of(32_000_000);
        Store.Put(Sample.Of(Sample.Large));
        var before = GC.GetAllocatedBytesForCurrentThread();

        Store.PutPart(body, 1000);
        Store.Put(body);
        Assert.True(Store.Bodies.Verify(body.Hash));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2_000_000);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Sample.Small)]
    [InlineData(Sample.Large)]
    public void OpenWrite_CompleteBody_HasNothingToWrite(int size)
    {
        var body = Store.Put(Sample.Of(size));
        _rig.Disk.ReadOnly = true;
        using var writer = Store.Writer(body);

        Assert.Equal(size, writer.Written);
        Assert.True(writer.Commit());
        Store.Bodies.Delete(body.Hash);
        Assert.False(writer.Commit());
    }

    [Fact]
    public void OpenWrite_CompleteBodyWithAWrongSize_DoesNotHarmIt()
    {
        var body = Store.Put(Sample.Of(Sample.Large));

        Assert.False(Store.TryPut(body with { Bytes = body.Bytes[..^1] }));
        Store.AssertHolds(body);
    }

    [Fact]
    public async Task OpenWrite_SecondWriter_WaitsAndResumes()
    {
        var body = Sample.Of(Sample.Large);
        using var cancel = new CancellationTokenSource();
        var first = Store.Writer(body);
        var impatient = Store.Bodies.OpenWriteAsync(body.Hash, body.Size, cancel.Token).AsTask();
        var second = Store.Bodies.OpenWriteAsync(body.Hash, body.Size, default).AsTask();
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => impatient);
        first.Append(body.Bytes.AsSpan(0, 77));

        Assert.False(second.IsCompleted);
        first.Dispose();
        using var writer = await second;
        Assert.Equal(77, writer.Written);
    }

    [Fact]
    public async Task OpenRead_AnyRange_GivesThoseBytes()
    {
        var body = Store.Put(Sample.Of(17_000_001));
        var random = new Random(1);
        await using var reader = Store.Bodies.OpenRead(body.Hash);
        for (var i = 0; i < 300; i++)
        {
            var start = i % 3 == 0 ? body.Size - random.Next(300_000) : random.Next(body.Size) & (i % 3 == 1 ? ~0 : ~16_383);
            var range = new byte[Math.Min(random.Next(1 << random.Next(18)), body.Size - start)];
            reader.Seek(start - body.Size, SeekOrigin.End);
            await reader.ReadExactlyAsync(range);
            Assert.Equal(body.Bytes[start..(start + range.Length)], range);
        }

        reader.Position = body.Size + 1;
        Assert.Equal(-1, reader.ReadByte());
    }

    [Theory]
    [InlineData(Sample.Small)]
    [InlineData(Sample.Large)]
    public void Delete_WhileBeingRead_LetsTheReaderFinish(int size)
    {
        var body = Store.Put(Sample.Of(size));
        using var reader = Store.Bodies.OpenRead(body.Hash);
        using var copy = new MemoryStream();

        Store.Bodies.Delete(body.Hash);
        reader.CopyTo(copy);

        Assert.Equal(body.Bytes, copy.ToArray());
        Assert.Null(Store.Read(body.Hash));
        _rig.Close();
        Assert.Empty(Store.Bodies.List());
        Assert.Empty(Directory.GetFiles(_rig.Folder["bodies"]));
    }

    [Fact]
    public void List_MoreBodiesThanOneQueryReads_HasThemAllAfterARestart()
    {
        var stored = Enumerable.Range(0, 700).Select(seed => Store.Put(Sample.Of(50, seed)).Hash).ToHashSet();
        _rig.Close();

        Assert.Equal(stored, Store.Bodies.List().Select(body => body.Hash).ToHashSet());
    }

    [Fact]
    public async Task Bodies_UsedFromManyThreads_AreWholeOrAbsent()
    {
        var store = Store;
        var bodies = Enumerable.Range(1, 6).Select(Workload.BodyOf).ToArray();
        await Task.WhenAll(Enumerable.Range(1, 4).Select(seed => Task.Factory.StartNew(() =>
        {
            var random = new Random(seed);
            for (var i = 0; i < 150; i++)
            {
                store.TryPut(bodies[random.Next(bodies.Length)]);
                var hash = bodies[random.Next(bodies.Length)].Hash;
                Assert.True(store.Read(hash) is not { } bytes || ContentHash.Of(bytes) == hash);
                store.Bodies.Delete(bodies[random.Next(bodies.Length)].Hash);
                store.SaveState([(byte)i]);
            }
        }, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        var held = store.Bodies.List().ToHashSet();
        Assert.Equal((null, 0, 0), (store.Health.Problem, store.Health.BadBodies, store.Health.Rebuilds));
        _rig.Close();
        Assert.Equal(held, Store.Bodies.List().ToHashSet());
    }
}
