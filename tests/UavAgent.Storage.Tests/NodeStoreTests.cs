using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Core;

namespace UavAgent.Storage.Tests;

public sealed class NodeStoreTests : IDisposable
{
    private readonly StoreRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public void Open_NewFolder_IsEmptyHealthyAndVersioned()
    {
        Assert.Null(NodeStore.ReadFormat(_rig.Folder["a/b"]));
        using var store = NodeStore.Open(_rig.Folder["a/b"], new StoreOptions { ReserveBytes = 0 }, NullLogger.Instance);

        Assert.Equal(1, NodeStore.ReadFormat(_rig.Folder["a/b"]));
        Assert.Empty(store.Bodies.List());
        Assert.Null(store.LoadState());
        Assert.Null(store.LoadCatalog());
        Assert.Null(store.Health.Problem);
    }

    [Fact]
    public void Open_FolderInUse_IsRefusedByName()
    {
        var body = _rig.Store.Put(Sample.Of(Sample.Small));

        var refusal = Assert.Throws<RunFailedException>(() => NodeStore.Open(_rig.Folder.Path, new(), NullLogger.Instance));

        Assert.Contains($"{_rig.Folder.Path} is in use by another agent", refusal.Message);
        _rig.Store.AssertHolds(body);
    }

    [Fact]
    public void Open_NewerFormat_IsRefusedUntouched()
    {
        _rig.Folder.Write("store-format-1", "");
        _rig.Folder.Write("store-format-2", "");
        _rig.Folder.Write("cache.db", "a format of the future");
        var before = _rig.Files();

        Assert.Contains("format 2", Assert.Throws<RunFailedException>(() => _rig.Store).Message);
        Assert.Equal(before, _rig.Files());
        Assert.Empty(Directory.GetDirectories(_rig.Folder.Path));
    }

    [Theory]
    [InlineData("cache.db")]
    [InlineData("bodies/e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855")]
    public void Open_ForeignFolderWithOurNames_IsRefusedUntouched(string name)
    {
        _rig.Folder.Write(name, "someone else's");

        Assert.Contains("is not a store", Assert.Throws<RunFailedException>(() => _rig.Store).Message);
        Assert.Equal([_rig.Folder[name]], Directory.GetFiles(_rig.Folder.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Open_ForeignFiles_AreKept()
    {
        string[] outside = ["addresses.json", "journal/1.log", "photo.part"];
        string[] inside = ["bodies/notes.txt", "partials/film.part", "catalog/x.crc", "bodies/" + new string('A', 64)];
        Array.ForEach(outside, name => _rig.Folder.Write(name, name));
        Workload.Run(_rig.Store, 1);
        _rig.Close();
        Array.ForEach(inside, name => _rig.Folder.Write(name, name));
        _rig.FlipBit("cache.db", 100);

        Workload.Run(_rig.Store, 4);

        Assert.All(outside.Concat(inside), name => Assert.Equal(name, File.ReadAllText(_rig.Folder[name])));
    }

    [Fact]
    public void Open_PathIsAFile_SaysWhatToDo()
    {
        var path = _rig.Folder.Write("file", "");

        var refusal = Assert.Throws<RunFailedException>(() => NodeStore.Open(path, new(), NullLogger.Instance));

        Assert.Contains("--data", refusal.Message);
    }

    [Fact]
    public void Dispose_WithAWriterLeftOpen_LetsItChangeNothing()
    {
        var body = Sample.Of(Sample.Large);
        var store = _rig.Store;
        using var writer = store.Writer(body);
        writer.Append(body.Bytes.AsSpan(0, 10));
        _rig.Close();

        Assert.ThrowsAny<IOException>(() => writer.Append(body.Bytes.AsSpan(10)));
        Assert.ThrowsAny<IOException>(() => store.SaveState([1]));
        Assert.Equal(10, _rig.Store.ResumeOffset(body));
    }

    [Fact]
    public void Health_WithEachKindStored_CountsItsBytes()
    {
        _rig.Store.Put(Sample.Of(Sample.Large));
        _rig.Store.PutPart(Sample.Of(Sample.Large, 2), 1234);
        _rig.Store.SaveCatalog(new byte[500]);

        var health = _rig.Store.Health;

        Assert.Equal((Sample.Large, 1234, 500), (health.BodyFileBytes, health.PartialBytes, health.OtherBytes));
        Assert.Equal(_rig.SizeOf("cache.db") + _rig.SizeOf("cache.db.wal"), health.DatabaseBytes);
    }
}
