using System.CommandLine;
using UavAgent.Commands;

namespace UavAgent.Tests.Commands;

public sealed class FleetCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _sites;

    public FleetCommandTests() =>
        _sites = _folder.Write("sites.csv", "name,latitude,longitude\nNorth camp,-35.36,149.16\nمخيم,-35.37,149.16\n");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Init_LoopExceedsTheEndurance_PrintsItAndWarnsAgainAtTheNextChange()
    {
        var (plan, warnings) = await RunAsync("init", _sites, "--ferries", "1", "--endurance", "5min", "--speed", "8");
        var (added, again) = await RunAsync("add", "--ferries", "1", "--broker", "ground");

        Assert.Contains("Loop length 2.22 km, time 6.7 min at 8 m/s", plan);
        Assert.All([warnings, again], text => Assert.Contains("exceeds the endurance of 5 min", text));
        Assert.Contains("Added ferry-2. Anchors that are flying accept it at once", added);
        Assert.True(File.Exists(_folder["fleet/nodes/ground/broker.key"]));
    }

    [Fact]
    public async Task Revoke_BySiteTitle_SaysToPublishACatalog()
    {
        await RunAsync("init", _sites, "--ferries", "1");

        Assert.Matches("Revoked site-2.*catalog build", (await RunAsync("revoke", "مخيم")).Output);
    }

    [Theory]
    [InlineData("init", "SITES", "--ferries", "-1")]
    [InlineData("init", "SITES", "--ferries", "2000000000")]
    [InlineData("init", "SITES", "--ferries", "1", "--speed", "fast")]
    [InlineData("init", "SITES", "--ferries", "1", "--origin", "ftp://host/")]
    [InlineData("add", "--ferries", "1")]
    [InlineData("revoke", "north-camp")]
    public async Task Fleet_BadInput_ExitsWithTwoAndWritesNothing(params string[] arguments)
    {
        var status = await CommandLine.RunAsync(
            ["fleet", .. arguments.Select(word => word == "SITES" ? _sites : word), "--out", _folder["fleet"]]);

        Assert.Equal((CommandLine.BadInput, false), (status, Directory.Exists(_folder["fleet"])));
    }

    private async Task<(string Output, string Errors)> RunAsync(params string[] arguments)
    {
        var console = new InvocationConfiguration { Output = new StringWriter(), Error = new StringWriter() };
        Assert.Equal(0, await FleetCommand.Create().Parse([.. arguments, "--out", _folder["fleet"]]).InvokeAsync(console));
        return ($"{console.Output}", $"{console.Error}");
    }
}
