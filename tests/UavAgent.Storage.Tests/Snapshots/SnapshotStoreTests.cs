using UavAgent.Storage.Snapshots;

namespace UavAgent.Storage.Tests.Snapshots;

public sealed class SnapshotStoreTests : IDisposable
{
    private readonly StoreRig _rig = new();

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(0, false)]
    [InlineData(3000, false)]
    [InlineData(1_000_000, true)]
    [InlineData(20_000_000, false)]
    public void SaveState_AnySize_IsLoadedAfterAKill(int size, bool zeros)
    {
        var state = zeros ? new byte[size] : Sample.Of(size).Bytes;
        Store.SaveState("earlier"u8);
        Store.SaveState(state);
        _rig.Abandon();

        Assert.Equal(state, Store.LoadState());
    }

    [Fact]
    public void SaveState_BytesInsertedNearTheStart_WritesLittle()
    {
        var state = Sample.Of(4_000_000).Bytes;
        Store.SaveState(state);
        var before = _rig.Disk.BytesWritten;

        Store.SaveState(state);
        Assert.Equal(before, _rig.Disk.BytesWritten);
        Store.SaveState([.. state[..1000], 1, 2, 3, .. state[1000..]]);
        Assert.InRange(_rig.Disk.BytesWritten - before, 1, state.Length / 10);
    }

    [Theory]
    [InlineData(0, "first")]
    [InlineData(1, "second")]
    public void LoadState_FlippedBitInTheDatabase_GivesTheLastCopy(int intervals, string expected)
    {
        Store.SaveState("first"u8);
        _rig.Clock.Advance(intervals * SnapshotStore.CopyInterval);
        Store.SaveState("second"u8);
        Store.SaveState("third"u8);
        var copy = File.ReadAllBytes(_rig.Folder["state.copy"]);
        _rig.Close();
        _rig.Folder.Write("state.copy", copy);
        _rig.FlipBitAt("cache.db", "third"u8);

        Assert.Equal(expected, System.Text.Encoding.ASCII.GetString(Store.LoadState()));
        Assert.Equal(1, Store.Health.Rebuilds);
    }

    [Fact]
    public void SaveState_AfterARebuildWithNoLoad_OutranksTheCopy()
    {
        Store.SaveState("first"u8);
        Store.SaveState("second"u8);
        _rig.Close();
        var copy = File.ReadAllBytes(_rig.Folder["state.copy"]);
        _rig.FlipBit("cache.db", 0);
        Store.SaveState("third"u8);
        _rig.Abandon();
        _rig.Folder.Write("state.copy", copy);

        Assert.Equal("third"u8, Store.LoadState());
    }

    [Fact]
    public void LoadState_FlippedBitAnywhereInTheCopy_NeverGivesIt()
    {
        Store.SaveState("state"u8);
        _rig.Close();
        var files = _rig.Files();
        for (var offset = 0; offset < files["state.copy"].Length; offset++)
        {
            _rig.Restore(files);
            _rig.FlipBit("state.copy", offset, 1);
            Assert.Equal("state"u8, Store.LoadState());
            _rig.Close();
            File.Delete(_rig.Folder["cache.db"]);
            Assert.Null(Store.LoadState());
            _rig.Close();
        }
    }
}
