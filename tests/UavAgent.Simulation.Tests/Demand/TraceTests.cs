using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Tests.Demand;

public sealed class TraceTests
{
    private const string Header = "time,anchor,content";

    [Theory]
    [InlineData("1000", "4599", "4600")]
    [InlineData("2024-03-01T23:30:00Z", "2024-03-02T00:29:59Z", "2024-03-02T02:30:00+02:00")]
    public void Replay_RowsInAnyOrder_CountTimeFromTheFirstRequest(string first, string second, string third)
    {
        var run = Simulate.Options("single-cache").ReplayOne(Header, $"{third},0,a", $"{first},0,a", $"{second},0,b");

        Assert.Equal([(2, 0), (1, 1)], run.Ledger.Hours.Select(hour => (hour.Requests, hour.Available)));
    }

    [Fact]
    public void Replay_ScenarioHours_AreReplacedButTheFlagCutsTheTraceShort()
    {
        string[] lines = [Header, "0,0,a", "7200,0,a"];
        var options = Simulate.Options("""{ "hours": 1 }""");

        Assert.Equal(2, options.ReplayOne(lines).Ledger.Total.Requests);
        Assert.Equal(1, (options with { Hours = "2" }).ReplayOne(lines).Ledger.Total.Requests);
        Assert.Equal(3, (options with { Hours = "50" }).ReplayOne(lines).Ledger.Hours.Length);
    }

    [Fact]
    public void Replay_SizesThatDifferOrAreMissing_TakeTheLargestOrTheScenarios()
    {
        var run = Simulate.Options("single-cache", "contents.bytes=1000")
            .ReplayOne($"{Header},bytes,user", "0,0,a,,1", "1,0,a,30,1", "2,0,a,20,2", "3,0,b,,2");

        Assert.Equal(1030, run.Ledger.UplinkBytes);
    }

    [Theory]
    [InlineData("3 1 1.0", "anchor-0 1 anchor-2 3")]
    [InlineData("40 4 9", "4 9 40 anchor-3")]
    [InlineData("school clinic School", "school clinic anchor-2 anchor-3")]
    public void Replay_AnchorsByNumberOrName_TakeTheirPlacesOnTheRing(string anchors, string ring)
    {
        var run = Simulate.Options("{}").ReplayOne([Header, .. anchors.Split(' ').Select(anchor => $"0,{anchor},a")]);

        Assert.Equal(ring, string.Join(' ', run.Variant.Communities));
    }

    [Theory]
    [InlineData("soon,0,a,,", "line 3: time: found \"soon\"")]
    [InlineData("5,,a,,", "line 3: anchor: the cell is empty")]
    [InlineData("5,0,a,-1,", "line 3: tad: found \"-1\"")]
    [InlineData("5,0,a,9999999,", "line 3: tad: the deadline is too long")]
    [InlineData("5,0,a,,5000TB", "line 3: bytes: the item is too large")]
    [InlineData("1700000000000,0,a,,", "line 3: time: this is more than 25 years")]
    [InlineData(
        "5,north,a,,",
        "line 3: anchor: \"north\" is one too many. The file names 2 anchors, and the scenario has 1. Add --set")]
    public void Replay_BadRow_NamesItsLineAndCause(string row, string message) => Assert.Contains(
        message, Simulate.Refusal(() => Simulate.Options("single-cache").Replay($"{Header},tad,bytes", "0,0,a,,", row)));

    [Fact]
    public void Replay_NoRows_IsRefused() =>
        Assert.Contains("no requests", Simulate.Refusal(() => Simulate.Options("{}").Replay(Header)));

    [Fact]
    public void Catalog_Always_HasTheSameOrderWhateverCameFirst()
    {
        using var folder = new TempFolder();
        string[] rows = [.. Enumerable.Range(0, 20).Select(item => $"0,0,item{item}")];

        Assert.Equal(Ids(rows), Ids(Enumerable.Reverse(rows)));

        string[] Ids(IEnumerable<string> lines)
        {
            var trace = Trace.Read(folder.Write("requests.csv", string.Join('\n', lines.Prepend(Header))));
            return [.. new TraceWorkload(Simulate.Scenario("{}"), trace).Catalog.Items.Select(item => item.Id)];
        }
    }
}
