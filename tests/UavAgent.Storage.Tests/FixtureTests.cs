using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests;

/// <summary>Opens a store that release 0.1 wrote. The fixture is never written again: a new format adds one of its own.</summary>
public sealed class FixtureTests
{
    private static readonly Sample Empty = Text("", 0), Small = Text("small", 3000), Large = Text("large", 70_000);
    private static readonly Sample InLog = Text("in the log", 500), Unfinished = Text("unfinished", 80_000);
    private static readonly Sample Catalog = Text("catalog", 300), OldState = Text("old", 40_000), State = Text("state", 50_000);

    [Fact]
    public void Open_Format1_HoldsAllThatWasWritten()
    {
        using var rig = Unpack();

        rig.Store.AssertHolds(Empty, Small, Large, InLog, Catalog);
        Assert.Equal(4, rig.Store.Bodies.List().Count);
        Assert.Equal(State.Bytes, rig.Store.LoadState());
        Assert.Equal(Catalog.Bytes, rig.Store.LoadCatalog());
        Assert.Equal(1000, rig.Store.ResumeOffset(Unfinished));
        rig.Store.AssertHolds(rig.Store.Put(Unfinished));
        Assert.Equal((0, 0), (rig.Store.Health.Rebuilds, rig.Store.Health.BadBodies));
    }

    [Fact]
    public void LoadState_Format1WithoutItsDatabase_ReadsTheCopy()
    {
        using var rig = Unpack();
        File.Delete(rig.Folder["cache.db"]);

        Assert.Equal(OldState.Bytes, rig.Store.LoadState());
    }

    /// <summary>Made the fixture: <c>UavAgent.Storage.Tests write-fixture Fixtures/format-1.tar.gz</c>.</summary>
    internal static void Write(string path)
    {
        using var rig = new StoreRig();
        Array.ForEach([Empty, Small, Large], body => rig.Store.Put(body));
        rig.Store.PutPart(Unfinished, 1000);
        rig.Store.SaveCatalog(Catalog.Bytes);
        rig.Close();
        rig.Store.SaveState(OldState.Bytes);
        rig.Store.Put(InLog);
        rig.Store.SaveState(State.Bytes);
        rig.Abandon();
        using var packed = new GZipStream(File.Create(path), CompressionLevel.SmallestSize);
        TarFile.CreateFromDirectory(rig.Folder.Path, packed, includeBaseDirectory: false);
    }

    private static StoreRig Unpack()
    {
        var rig = new StoreRig();
        using var file = File.OpenRead(Path.Join(AppContext.BaseDirectory, "Fixtures", "format-1.tar.gz"));
        using var packed = new GZipStream(file, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(packed, rig.Folder.Path, overwriteFiles: false);
        return rig;
    }

    private static Sample Text(string word, int size)
    {
        var bytes = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(word + " ", size)))[..size];
        return new Sample(bytes, ContentHash.Of(bytes));
    }
}
