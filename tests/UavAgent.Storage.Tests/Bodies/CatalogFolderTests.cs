namespace UavAgent.Storage.Tests.Bodies;

public sealed class CatalogFolderTests : IDisposable
{
    private readonly StoreRig _rig = new();

    private NodeStore Store => _rig.Store;

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(Sample.Small)]
    [InlineData(Sample.Large)]
    public void SaveCatalog_OverAnOlderOne_IsServedByHashButNotListed(int size)
    {
        var old = Store.SaveCatalog("old"u8);
        var catalog = Sample.Of(size);

        Assert.Equal(catalog.Hash, Store.SaveCatalog(catalog.Bytes));
        Store.Bodies.Delete(catalog.Hash);
        _rig.Abandon();

        Assert.Equal(catalog.Bytes, Store.LoadCatalog());
        Store.AssertHolds(catalog);
        Assert.True(Store.Bodies.Verify(catalog.Hash));
        Assert.Null(Store.Read(old));
        Assert.Empty(Store.Bodies.List());
        Assert.Equal(2, Directory.GetFiles(_rig.Folder["catalog"]).Length);
    }

    [Fact]
    public void SaveCatalog_ThatArrivedAsABody_OutlivesThatBody()
    {
        var catalog = Store.Put(Sample.Of(Sample.Large));
        Store.SaveCatalog(catalog.Bytes);
        Store.Bodies.Delete(catalog.Hash);

        Store.AssertHolds(catalog);
        Assert.Empty(Store.Bodies.List());
    }

    [Fact]
    public async Task LoadCatalog_FlippedBit_IsNullUntilSavedAgain()
    {
        var hash = Store.SaveCatalog("catalog"u8);
        _rig.FlipBit($"catalog/{hash}", 3);

        Assert.Null(Store.LoadCatalog());
        await Eventually.True(() => _rig.Lost.Contains(hash));
        Store.SaveCatalog("catalog"u8);
        Assert.Equal("catalog"u8, Store.LoadCatalog());
    }
}
