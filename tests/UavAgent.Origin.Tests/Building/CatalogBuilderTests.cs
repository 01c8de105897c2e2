using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core;
using UavAgent.Core.Bodies;

namespace UavAgent.Origin.Tests;

public sealed class CatalogBuilderTests : BuildFixture
{
    [Fact]
    public async Task BuildAsync_AwkwardNames_EachReachesANodeIntact()
    {
        Needs.That(OperatingSystem.IsLinux(), "a file system that allows any name");
        string[] ids =
        [
            "a?b#c%2F.txt", "Map.pdf", "map.pdf", "caf\u00E9", "cafe\u0301", @"..\..\x", "خريطة/地図 🗺.png", " spaced ",
            "line\nbreak", ".hidden", "...", "catalog.json", "bodies/x", new('n', 255),
        ];
        Add(ids);
        Folder.Write("in/empty", "");
        await BuildAsync();
        await using var server = await OriginServer.StartAsync(Folder["out"]);
        using var client = new OriginClient($"{server.Url}");
        var store = new MemoryBodyStore();

        var catalog = (await client.FetchCatalogAsync(default, default)).Catalog;

        Assert.Equal(ids.Append("empty").Order(StringComparer.Ordinal), catalog.Items.Select(item => item.Id));
        foreach (var item in catalog.Items)
        {
            Assert.Equal(FetchOutcome.Complete, (await client.FetchAsync(item, store, null, default)).Outcome);
            Assert.Equal(item.Id == "empty" ? "" : item.Id, Encoding.UTF8.GetString(store[item.Hash]));
        }
    }

    [Theory]
    [InlineData("First aid/stop_bleeding.PDF", "%PDF", "stop bleeding", "First aid", "application/pdf")]
    [InlineData("a/b/page.html", "plain", "page", "a", "text/html; charset=utf-8")]
    [InlineData("old.html", "caf\u00E9", "old", "", "text/html")]
    [InlineData("wide.txt", "\u00FF\u00FEa\0", "wide", "", "text/plain; charset=utf-16le")]
    [InlineData("README", "Read me", "README", "", "text/plain; charset=utf-8")]
    [InlineData(".blob", "\0\u0001", ".blob", "", "application/octet-stream")]
    public async Task BuildAsync_NoMetadata_DescribesTheFileItself(
        string id, string bytes, string title, string category, string type)
    {
        Folder.Write($"in/{id}", Encoding.Latin1.GetBytes(bytes));

        var item = (await BuildAsync()).Catalog.Find(id);

        Assert.Equal((title, category, type), (item.Title, item.Category, item.ContentType));
    }

    [Fact]
    public async Task BuildAsync_NothingChanged_ReadsNothingAndKeepsTheDocument()
    {
        Add("a", "b");
        var first = await BuildAsync();
        Clock.Advance(TimeSpan.FromHours(1));

        var second = await BuildAsync();

        Assert.Equal(
            (false, 0, 0, first.Catalog.Stamp), (second.Changed, second.FilesRead, second.BodiesCopied, second.Catalog.Stamp));
    }

    [Fact]
    public async Task BuildAsync_LibraryChanges_PublishesTheDifferenceAndLaterDropsOnlyItsOwnOldBodies()
    {
        Add("kept", "edited", "withdrawn");
        var foreign = Folder.Write($"out/bodies/00/{new string('0', 64)}", "not ours");
        var first = await BuildAsync();
        Clock.Advance(TimeSpan.FromHours(1));
        Folder.Write("in/edited", "anew");
        File.Delete(Folder["in/withdrawn"]);
        Add("new");

        var second = await BuildAsync();
        await BuildAsync();

        Assert.Equal((1, 1, 1, 2), (second.Added, second.Updated, second.Withdrawn, second.BodiesCopied));
        Assert.Equal(first.Catalog.Published, second.Catalog.Find("kept").Published);
        Assert.Equal(first.Catalog.Published.AddHours(1), second.Catalog.Find("edited").Published);
        Assert.True(File.Exists(BodyOf(first, "withdrawn")));

        Add("newer");
        Assert.Equal(2, (await BuildAsync()).BodiesDeleted);
        Assert.Equal(
            [false, true, true], new[] { BodyOf(first, "withdrawn"), BodyOf(first, "kept"), foreign }.Select(File.Exists));
    }

    [Fact]
    public async Task BuildAsync_EditKeepsSizeAndTime_IsStillNoticed()
    {
        var path = Folder.Write("in/level", "river 3 m");
        var before = FileFacts.Of(path).Value;
        await BuildAsync();
        Needs.That(OperatingSystem.IsLinux(), "change times");
        await Eventually.True(() =>
        {
            File.WriteAllText(path, "river 9 m");
            File.SetLastWriteTimeUtc(path, before.Modified.UtcDateTime);
            return FileFacts.Of(path).Value.Changed != before.Changed;
        });

        Assert.Equal("river 9 m", File.ReadAllText(BodyOf(await BuildAsync(), "level")));
    }

    [Fact]
    public async Task BuildAsync_OutputLostOrClockSetBack_VersionStillRises()
    {
        Add("a");
        var first = (await BuildAsync()).Catalog.Stamp.Version;
        var unset = Request with { Clock = new FakeTimeProvider(DateTimeOffset.UnixEpoch) };
        Add("b");
        Assert.Equal(first + 1, (await BuildAsync(unset)).Catalog.Stamp.Version);

        Directory.Delete(Folder["out"], recursive: true);
        Clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Contains("Set the clock", (await Assert.ThrowsAsync<RunFailedException>(() => BuildAsync(unset))).Message);
        Assert.True((await BuildAsync()).Catalog.Stamp.Version > first + 1);
    }

    [Fact]
    public async Task BuildAsync_Interrupted_KeepsTheOldCatalogAndCarriesOn()
    {
        Add("first");
        await BuildAsync();
        var published = File.ReadAllBytes(Folder["out/catalog.json"]);
        Add([.. Enumerable.Range(0, 40).Select(n => $"file{n}")]);
        using var stop = new CancellationTokenSource();
        var interrupted = Request with { OnProgress = (done, _) => { if (done >= 20) { stop.Cancel(); } } };

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => CatalogBuilder.BuildAsync(interrupted, stop.Token));
        File.AppendAllText(Folder["out/.uav-build/hashes-1"], "half a li");

        Assert.Equal(published, File.ReadAllBytes(Folder["out/catalog.json"]));
        var resumed = await BuildAsync();
        Assert.InRange(resumed.FilesRead, 1, 21);
        Assert.All(resumed.Catalog.Items, item => Assert.Equal(item.Id, File.ReadAllText(BodyOf(resumed, item.Id))));
    }

    [Fact]
    public async Task BuildAsync_BodyDamagedOrLost_IsRepairedWithoutANewVersion()
    {
        Add("damaged", "lost");
        var first = await BuildAsync();
        File.WriteAllText(BodyOf(first, "damaged"), "x");
        File.Delete(BodyOf(first, "lost"));

        var second = await BuildAsync();

        Assert.Equal((false, 2, "damaged"), (second.Changed, second.BodiesCopied, File.ReadAllText(BodyOf(first, "damaged"))));
    }

    [Fact]
    public async Task BuildAsync_LinksSpecialFilesAndClutter_AreLeftOutWithAReason()
    {
        Needs.That(OperatingSystem.IsLinux(), "links and sockets");
        Add("maps/north", ".git/config");
        File.CreateSymbolicLink(Folder["in/alias"], "maps/north");
        File.CreateSymbolicLink(Folder["in/outside"], Folder.Write("in-private/secret", "secret"));
        File.CreateSymbolicLink(Folder["in/parent"], "..");
        File.CreateSymbolicLink(Folder["in/maps/up"], "..");
        File.CreateSymbolicLink(Folder["in/loop"], "loop");
        File.CreateSymbolicLink(Folder["in/broken"], "nowhere");
        using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Bind(new UnixDomainSocketEndPoint(Folder["in/socket"]));
        var request = Request with { Output = Folder["in/origin"] };
        await BuildAsync(request);

        var result = await BuildAsync(request);

        Assert.Equal(["alias", "maps/north"], result.Catalog.Items.Select(item => item.Id));
        string[] reasons =
            ["tool", "to nothing", "itself", "above it", "output folder", "outside", "outside", "socket or device"];
        Assert.Equal(reasons, result.Notes, (reason, note) => note.Contains(reason, StringComparison.Ordinal));
    }

    [Fact]
    public async Task BuildAsync_WithAKey_SignsAndNeverLosesARevocationByAccident()
    {
        Add("a");
        using var key = CatalogKey.Create();
        var signed = Request with { KeyFile = Folder.Write("ca/catalog.key", key.ExportPkcs8PrivateKeyPem()) };
        await BuildAsync();
        Assert.True((await BuildAsync(signed)).Changed);
        Assert.False((await BuildAsync(signed)).Changed);

        Folder.Write("ca/revoked.txt", "# Lost at sea\r\n0a:1b # ferry-2\r\n");
        await BuildAsync(signed);
        File.Delete(Folder["ca/revoked.txt"]);
        Add("b");
        await BuildAsync(signed);

        Assert.Equal(["0A1B"], CatalogDocument.Parse(File.ReadAllBytes(Folder["out/catalog.json"]), key).Revoked);
        Assert.Contains("Add --key", await RefusalAsync(Request));
        Folder.Write("ca/revoked.txt", "\nferry-2");
        Assert.Contains("revoked.txt line 2", await RefusalAsync(signed));
    }

    [Fact]
    public async Task BuildAsync_WrongFolders_AreRefusedAndNothingIsLost()
    {
        Assert.Contains("is not a folder", await RefusalAsync(Request));
        Directory.CreateDirectory(Folder["in"]);
        Assert.Contains("no file to publish", await RefusalAsync(Request));
        Add("a");
        Assert.Contains("library's own files", await RefusalAsync(Request with { Output = Folder["in/./"] }));
        Assert.Contains("is not a folder", await RefusalAsync(Request with { Output = Folder["in/a"] }));
        Assert.Contains("will be public", await RefusalAsync(Request with { KeyFile = Folder["in/a"] }));
        Assert.False(Directory.Exists(Folder["out"]));

        var theirs = Folder.Write("out/catalog.json", """{"shop": []}""");
        Assert.Contains("left as it is", await RefusalAsync(Request));
        Assert.Equal("""{"shop": []}""", File.ReadAllText(theirs));
    }

    [Fact]
    public async Task BuildAsync_AnotherBuildIsRunning_Fails()
    {
        Add("a");
        using var other = new OriginFolder(Folder["out"], Clock);

        Assert.Contains("another build", (await Assert.ThrowsAsync<RunFailedException>(() => BuildAsync())).Message);
    }
}
