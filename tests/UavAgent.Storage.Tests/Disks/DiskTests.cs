namespace UavAgent.Storage.Tests.Disks;

public sealed class DiskTests : IDisposable
{
    private readonly StoreRig _rig = new(new StoreOptions { ReserveBytes = 1_000_000, MemoryCacheBytes = 0 });
    private readonly Sample _small = Sample.Of(Sample.Small), _large = Sample.Of(Sample.Large);

    public DiskTests()
    {
        Store.Put(_small);
        Store.Put(_large);
        Store.SaveCatalog("catalog"u8);
        Store.SaveState("state"u8);
    }

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("No space left", false)]
    [InlineData("No space left", true)]
    [InlineData("Read-only", false)]
    [InlineData("Read-only", true)]
    public void Store_DiskTakesNoMore_ServesSaysWhyAndRecovers(string cause, bool openedThatWay)
    {
        if (openedThatWay)
        {
            _rig.Abandon();
        }

        (_rig.Disk.ReadOnly, _rig.Disk.BytesUntilFull) = cause == "Read-only" ? (true, long.MaxValue) : (false, 0);
        Assert.Equal(openedThatWay, Store.Health.Problem is not null);
        Action[] writes =
        [
            () => Store.Put(Sample.Of(Sample.Small, 2)), () => Store.Put(Sample.Of(Sample.Large, 2)),
            () => Store.SaveState("new"u8), () => Store.SaveCatalog("new"u8),
        ];

        Assert.All(writes, write => Assert.Contains(cause, Assert.ThrowsAny<IOException>(write).Message));
        _rig.RunUpkeep();
        Assert.Contains(cause, Store.Health.Problem);
        Store.AssertHolds(_small, _large);
        Assert.Equal("state"u8, Store.LoadState());
        Assert.Equal("catalog"u8, Store.LoadCatalog());

        (_rig.Disk.ReadOnly, _rig.Disk.BytesUntilFull) = (false, long.MaxValue);
        _rig.RunUpkeep();
        Assert.Equal((null, 0, 0), (Store.Health.Problem, Store.Health.Rebuilds, Store.Health.BadBodies));
        Array.ForEach(writes, write => write());
        _rig.Abandon();
        Assert.Equal(4, Store.Bodies.List().Count);
        Assert.Equal("new"u8, Store.LoadState());
    }

    [Fact]
    public void Store_DiskFillsAtAnyByte_LosesNothing()
    {
        using var rig = new StoreRig(new StoreOptions { MemoryCacheBytes = 0 });
        foreach (var step in Soak.Seeds(30))
        {
            var (store, random) = (rig.Store, new Random(step));
            rig.Disk.BytesUntilFull = random.Next(1 << random.Next(14, 23));
            Soak.Case($"seed {step}", () =>
            {
                Assert.True(Record.Exception(() => Workload.Run(store, step)) is null or IOException);
                rig.Disk.BytesUntilFull = long.MaxValue;
                rig.RunUpkeep();
                Workload.AssertSurvived(store, step - 1);
                Workload.Run(store, step);
            });
        }
    }

    [Fact]
    public void Commit_FailsHalfwayOnAThreadThatEnds_LeavesNoFinalizerToEndTheProcess()
    {
        Exception failure = null;
        _rig.Disk.BytesUntilFull = 20_000;
        var thread = new Thread(() => failure = Record.Exception(() => Store.Put(Sample.Of(60_000))));
        thread.Start();
        thread.Join();

        // A thread's locals are freed by finalizers themselves, so it takes several rounds to reach LiteDB's transaction.
        for (var round = 0; round < 5; round++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.IsAssignableFrom<IOException>(failure);
    }

    [Fact]
    public void OpenWrite_IntoTheReserve_IsRefusedWhileSnapshotsGoOn()
    {
        _rig.Disk.Free = 1_100_000;

        var refusal = Assert.ThrowsAny<IOException>(() => Store.Writer(Sample.Of(Sample.Large, 2)));
        _rig.RunUpkeep();

        Assert.Contains("1.1 MB is free, 1 MB is kept in reserve, and 200 KB is needed", refusal.Message);
        Assert.Equal(refusal.Message, Store.Health.Problem);
        Store.Put(Sample.Of(Sample.Small, 2));
        _rig.Disk.Free = 500_000;
        Store.SaveState("new"u8);
        _rig.RunUpkeep();
        Assert.Contains("is full", Store.Health.Problem);
        _rig.Disk.Free = 2_000_000;
        _rig.RunUpkeep();
        Assert.Null(Store.Health.Problem);
    }

    [Fact]
    public void Delete_OnAReadOnlyDisk_HidesAtOnceAndErasesLater()
    {
        _rig.Disk.ReadOnly = true;
        Store.Bodies.Delete(_small.Hash);
        Store.Bodies.Delete(_large.Hash);
        Assert.Empty(Store.Bodies.List());

        _rig.Disk.ReadOnly = false;
        Store.Put(_small);
        _rig.RunUpkeep();
        _rig.Abandon();

        Assert.Equal([(_small.Hash, Sample.Small)], Store.Bodies.List());
        Assert.Empty(Directory.GetFiles(_rig.Folder["bodies"]));
    }

    [Fact]
    public void Open_DamagedDatabaseOnAReadOnlyDisk_ServesTheFilesAndRebuildsLater()
    {
        _rig.Close();
        _rig.FlipBit("cache.db", 50);
        _rig.Disk.ReadOnly = true;

        Store.AssertHolds(_large);
        Assert.Equal("state"u8, Store.LoadState());

        _rig.Disk.ReadOnly = false;
        _rig.RunUpkeep();
        Assert.Equal((null, 1), (Store.Health.Problem, Store.Health.Rebuilds));
        Store.AssertHolds(Store.Put(_small), _large);
    }
}
