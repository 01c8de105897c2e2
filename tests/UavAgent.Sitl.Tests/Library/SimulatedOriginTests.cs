using UavAgent.Core.Library;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Library;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Tests.Library;

public sealed class SimulatedOriginTests
{
    [Fact]
    public async Task UpdateAsync_OfTheUsersOwnFolder_PublishesANewVersionAndLeavesTheFolderAlone()
    {
        using var folder = new TempFolder();
        var original = folder.Write("content/news/today.txt", "Bridge closed.");
        using var workspace = Workspace.Kept(folder["run"]);
        ScenarioBundles.Write(ScenarioReader.Load("default"), workspace);
        await using var origin =
            await SimulatedOrigin.CreateAsync(ScenarioReader.Load("default"), folder["content"], workspace, _ => { }, default);
        var first = origin.Version;

        await origin.UpdateAsync(default);

        Assert.True(origin.Version > first);
        Assert.Equal([ContentHash.Of("Bridge closed."u8), ContentHash.Of("Bridge closed.\nUpdate 1.\n"u8)],
            origin.VersionsOf("news/today.txt"));
        Assert.Equal("Bridge closed.", File.ReadAllText(original));
    }

    [Theory]
    [InlineData(1000, 1, 200)]
    [InlineData(1000, 10, 100)]
    [InlineData(1000, 5000, 6)]
    [InlineData(2, 5000, 2)]
    public void ChooseInDemand_AnyLibrary_KeepsToTheLimitsButLeavesSomethingToCarry(int files, long bytes, int expected)
    {
        CatalogItem[] items = [.. Enumerable.Range(0, files).Select(number => new CatalogItem($"{number}", default, bytes))];

        Assert.Equal(expected, SimulatedOrigin.ChooseInDemand(items, mostFiles: 200, mostBytes: 1000, new Random(1)).Length);
    }
}
