namespace UavAgent.Origin.Tests;

public sealed class MetadataTests : BuildFixture
{
    [Fact]
    public async Task BuildAsync_MetadataInsideTheLibrary_DescribesItemsAndIsNotPublished()
    {
        Add("alerts/flood.txt");
        var table = Folder.Write(
            "in/list.csv",
            "Path;Title;Category;TAD;Pinned;Expires\nalerts\\flood.txt;\"High\nwater\";Alerts;1,5 min;x;31.01.2127\n");

        var item = (await BuildAsync(Request with { MetadataFile = table })).Catalog.Items.Single();

        Assert.Equal(
            ("High water", "Alerts", TimeSpan.FromSeconds(90), true, new DateTimeOffset(2127, 1, 31, 0, 0, 0, TimeSpan.Zero)),
            (item.Title, item.Category, item.Tad, item.Pinned, item.Expires));
    }

    [Theory]
    [InlineData(@".\maps\NORTH.pdf", "maps/north.pdf")]
    [InlineData(@"C:\Users\ann\in\maps\north.pdf", "maps/north.pdf")]
    [InlineData("Vi\u1EC7t.txt", "Vie\u0323\u0302t.txt")]
    [InlineData("\uD55C\u304C.txt", "\u1112\u1161\u11AB\u304B\u3099.txt")]
    [InlineData("cafe\u0301.txt", "caf\u00E9.txt")]
    public async Task BuildAsync_PathSpeltAnotherWay_FindsItsFile(string typed, string id)
    {
        Add(id, "other");

        var catalog = (await BuildAsync(With($"path,pinned\n{typed},yes"))).Catalog;

        Assert.Equal(id, catalog[catalog.Pinned.Single()].Id);
    }

    [Fact]
    public async Task BuildAsync_RowsThatFitNoSingleFile_AreAllListedAndNothingIsWritten()
    {
        Needs.That(OperatingSystem.IsLinux(), "names that differ only in case");
        Add("maps/north.pdf", "A.txt", "a.txt");

        var message = await RefusalAsync(With("path,title\nmaps/nroth.pdf\nnorth.pdf\nA.TXT\na.txt\n./a.txt\n,Lost"));

        Assert.Equal(
            [
                "line 2: path: the library has no file \"maps/nroth.pdf\". Did you mean \"maps/north.pdf\"?",
                "line 3: path: the library has no file \"north.pdf\". Did you mean \"maps/north.pdf\"?",
                "line 4: path: this could be \"A.txt\" or \"a.txt\". Spell it exactly.",
                "line 6: path: line 5 already describes \"a.txt\". Keep one row.",
                "line 7: path: the cell is empty. Fill it in, or delete the row.",
            ],
            message.Replace($"{Folder["list.csv"]} ", "").Split('\n'));
        Assert.False(Directory.Exists(Folder["out"]));
    }

    [Fact]
    public async Task BuildAsync_MetadataForgotten_WarnsThatPinsAreGone()
    {
        Add("alert.txt");
        await BuildAsync(With("path,pinned\nalert.txt,yes"));

        var (forgotten, again) = (await BuildAsync(), await BuildAsync());

        Assert.Contains("--metadata", Assert.Single(forgotten.Notes));
        Assert.Empty(again.Notes);
    }

    private BuildRequest With(string table) => Request with { MetadataFile = Folder.Write("list.csv", table) };
}
