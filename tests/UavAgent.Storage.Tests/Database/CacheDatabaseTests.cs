using LiteDB;

namespace UavAgent.Storage.Tests.Database;

public sealed class CacheDatabaseTests : IDisposable
{
    private readonly StoreRig _rig = new(new StoreOptions { MemoryCacheBytes = 0, ReserveBytes = 0 });
    private readonly Sample _large = Sample.Of(Sample.Large);
    private readonly Sample[] _small = [.. Enumerable.Range(1, 12).Select(seed => Sample.Of(Sample.Small, seed))];
    private readonly byte[] _state = Sample.Of(100_000, 99).Bytes;

    public CacheDatabaseTests()
    {
        Array.ForEach([_large, .. _small], body => Store.Put(body));
        Store.SaveState(_state);
    }

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("cache.db", "flip")]
    [InlineData("cache.db", "cut")]
    [InlineData("cache.db.wal", "flip")]
    [InlineData("cache.db.wal", "cut")]
    public void Open_DamageAnywhere_ServesNoWrongByteAndWorksAgain(string file, string damage)
    {
        (file == "cache.db" ? _rig.Close : (Action)_rig.Abandon)();
        var files = _rig.Files();
        foreach (var seed in Soak.Seeds(15))
        {
            var random = new Random(seed);
            var offset = random.Next(files[file].Length);
            using var rig = new StoreRig();
            rig.Restore(files);
            if (damage == "flip")
            {
                rig.FlipBit(file, offset, random.Next(8));
            }
            else
            {
                rig.Truncate(file, offset);
            }

            Soak.Case($"seed {seed}", () =>
            {
                Assert.Equal(_state, rig.Store.LoadState());
                Assert.All(_small, body => Assert.Equal(body.Bytes, rig.Store.Read(body.Hash) ?? body.Bytes));
                Array.ForEach(_small, body => rig.Store.Put(body));
                rig.Store.SaveState("after"u8);
                rig.Abandon();
                rig.Store.AssertHolds([_large, .. _small]);
                Assert.Equal("after"u8, rig.Store.LoadState());
            });
        }
    }

    [Theory]
    [InlineData(1_000_000_000, 1)]
    [InlineData(1_000_000, 12)]
    public async Task OpenRead_BitFlipsWhileRunning_SalvagesIfThereIsRoomAndReportsTheRest(long free, int lost)
    {
        _rig.Close();
        var store = Store;
        store.SaveState(_state);
        _rig.Disk.Free = free;
        _rig.FlipBitAt("cache.db", _small[5].Bytes.AsSpan(10_000, 16));

        Assert.Null(store.Read(_small[5].Hash));

        await Eventually.True(() => _rig.Lost.Count == lost);
        store.AssertHolds(_small.Where(body => !_rig.Lost.Contains(body.Hash)));
        Assert.Equal((null, 1, lost), (store.Health.Problem, store.Health.Rebuilds, store.Health.BadBodies));
        store.AssertHolds(_large, store.Put(_small[5]));
        store.SaveState(_state);
        _rig.Abandon();
        File.Delete(_rig.Folder["state.copy"]);
        Assert.Equal(_state, Store.LoadState());
    }

    [Fact]
    public void Open_DamagedAgainAndAgain_KeepsOneCopy()
    {
        for (var round = 0; round < 3; round++)
        {
            _rig.Close();
            _rig.Folder.Write("cache.db", Sample.Of(50_000, round).Bytes);
            Assert.Equal(1, Store.Health.Rebuilds);
        }

        Assert.Equal([_rig.Folder["cache.damaged.db"]], Directory.GetFiles(_rig.Folder.Path, "*damaged*.db"));
        Assert.Equal(Sample.Of(50_000, 2).Bytes, File.ReadAllBytes(_rig.Folder["cache.damaged.db"]));
    }

    [Fact]
    public void Database_UnderChurn_StaysBounded()
    {
        var held = new Queue<Sample>();
        for (var seed = 100; seed < 800; seed++)
        {
            held.Enqueue(Store.Put(Sample.Of(1 + (seed * 7919 % 65_536), seed)));
            if (held.Count > 50)
            {
                Store.Bodies.Delete(held.Dequeue().Hash);
            }

            if (seed % 10 == 0)
            {
                Store.SaveState(Sample.Of(200_000, seed).Bytes);
                Assert.InRange(_rig.SizeOf("cache.db"), 0, 4_000_000);
                Assert.InRange(_rig.SizeOf("cache.db.wal"), 0, 10_000_000);
            }
        }

        Store.AssertHolds(held);
    }

    [Fact]
    public void Upkeep_DatabaseMostlyEmpty_GivesTheSpaceBack()
    {
        var evicted = Enumerable.Range(100, 450).Select(seed => Store.Put(Sample.Of(60_000, seed)).Hash).ToList();
        evicted.ForEach(Store.Bodies.Delete);
        Assert.InRange(Store.Health.DatabaseBytes, 20_000_000, long.MaxValue);

        _rig.RunUpkeep();

        Assert.InRange(Store.Health.DatabaseBytes, 1, 1_000_000);
        _rig.Abandon();
        File.Delete(_rig.Folder["state.copy"]);
        Store.AssertHolds([_large, .. _small]);
        Assert.Equal(_state, Store.LoadState());
    }

    [Fact]
    public void DataFile_AfterAClose_IsAnOrdinaryLiteDatabaseWithBinaryCollation()
    {
        _rig.Close();
        using var database = new LiteDatabase(new ConnectionString { Filename = _rig.Folder["cache.db"], ReadOnly = true });

        Assert.Equal(1 + _small.Length, database.GetCollection("bodies").FindAll().Count());
        Assert.Equal(Collation.Binary.ToString(), database.Collation.ToString());
    }
}
