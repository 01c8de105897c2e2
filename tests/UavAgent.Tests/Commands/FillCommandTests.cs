using System.CommandLine;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Commands;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Origin;
using UavAgent.Storage;

namespace UavAgent.Tests.Commands;

public sealed class FillCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public FillCommandTests()
    {
        Array.ForEach(["a", "b", "c", "z"], id => _folder.Write($"files/{id}", Body(id)));
        _folder.Write("pinned.csv", "path,pinned\nz,yes\n");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Fill_OriginIsLargerThanTheCapacity_TakesPinnedItemsFirstAndCopiesNothingTwice()
    {
        await BuildAsync("origin");

        var first = await FillAsync("origin", "--capacity", "250KB");
        Assert.Equal(["a", "z"], OnBoard());
        var second = await FillAsync("origin", "--capacity", "300KB");

        Assert.Matches(
            @"(?s)holds 2 of the 4 items.* 1 of its 1 pinned.*Copied and verified: 2 \(200 KB\).*No room for: 2", first);
        Assert.Matches("(?s)Copied and verified: 1 .*Already on board, and verified: 2 ", second);
    }

    [Fact]
    public async Task Fill_BodyOnTheStickIsDamaged_StoresTheRestAndFails()
    {
        await BuildAsync("origin");
        _folder.Write($"origin/{OriginLayout.Body(ContentHash.Of(Body("a")))}", Body("x"));

        await Assert.ThrowsAsync<RunFailedException>(() => FillAsync("origin"));

        Assert.Equal(["b", "c", "z"], OnBoard());
    }

    [Theory]
    [InlineData("origin")]
    [InlineData("files")]
    public async Task Fill_WasCutShortInABody_FinishesIt(string source)
    {
        await BuildAsync("origin");
        using (var store = OpenStore())
        {
            using var writer = await store.Bodies.OpenWriteAsync(ContentHash.Of(Body("b")), Body("b").Length, default);
            writer.Append(Body("b").AsSpan(0, 70_000));
        }

        await FillAsync(source);

        Assert.Equal(["a", "b", "c", "z"], OnBoard());
    }

    [Fact]
    public async Task Fill_StickIsOlderThanTheNode_ChangesNothing()
    {
        await BuildAsync("old");
        File.Delete(_folder["files/a"]);
        await BuildAsync("new");
        await FillAsync("new");

        var refusal = await Assert.ThrowsAsync<BadInputException>(() => FillAsync("old"));

        Assert.Contains("older", refusal.Problems[0]);
        Assert.Equal(["b", "c", "z"], OnBoard());
    }

    [Fact]
    public async Task Fill_NodeHasACatalogKey_TakesOnlyWhatThatKeySigned()
    {
        using System.Security.Cryptography.ECDsa ours = CatalogKey.Create(), theirs = CatalogKey.Create();
        await BuildAsync("unsigned");
        await BuildAsync("forged", _folder.Write("theirs.key", theirs.ExportPkcs8PrivateKeyPem()));
        await BuildAsync("signed", _folder.Write("ours.key", ours.ExportPkcs8PrivateKeyPem()));
        string[] key = ["--set", $"security.catalogKey={_folder.Write("ours.pub", ours.ExportSubjectPublicKeyInfoPem())}"];

        foreach (var source in (string[])["files", "unsigned", "forged"])
        {
            await Assert.ThrowsAsync<BadInputException>(() => FillAsync(source, key));
        }

        Assert.Contains("Copied and verified: 4", await FillAsync("signed", key));
    }

    [Fact]
    public async Task Fill_PlainFilesFromTwoFolders_AddsUpWithinTheCapacityAndGivesWayToAnOrigin()
    {
        _folder.Write("more/d", Body("d"));
        await FillAsync("files", "--capacity", "2", "--metadata", _folder["pinned.csv"]);
        await FillAsync("more", "--capacity", "3");
        Assert.Equal(["a", "d", "z"], OnBoard());

        await BuildAsync("origin");
        await FillAsync("origin");

        Assert.Equal(["a", "b", "c", "z"], OnBoard());
        await Assert.ThrowsAsync<BadInputException>(() => FillAsync("more"));
    }

    private static byte[] Body(string id) => [.. Enumerable.Repeat((byte)id[0], 100_000)];

    private NodeStore OpenStore() => NodeStore.Open(_folder["data"], new StoreOptions(), NullLogger.Instance);

    private List<string> OnBoard()
    {
        using var store = OpenStore();
        return [.. CatalogDocument.Parse(store.LoadCatalog(), null).Items
            .Where(item => store.Bodies.Verify(item.Hash)).Select(item => item.Id)];
    }

    private Task<BuildResult> BuildAsync(string origin, string key = null) => CatalogBuilder.BuildAsync(
        new BuildRequest(_folder["files"], _folder[origin]) { MetadataFile = _folder["pinned.csv"], KeyFile = key });

    private async Task<string> FillAsync(string source, params string[] flags)
    {
        var console = new InvocationConfiguration
        {
            Output = new StringWriter(),
            Error = TextWriter.Null,
            EnableDefaultExceptionHandler = false,
        };
        await FillCommand.Create().Parse([_folder[source], "--data", _folder["data"], .. flags]).InvokeAsync(console);
        return $"{console.Output}";
    }
}
