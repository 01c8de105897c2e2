using UavAgent.Core.Anchor;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Tests.World;

public sealed class SimulatedWorldTests
{
    private const string Header = "time,anchor,content,tad,bytes";

    /// <summary>The ferry is over anchor 0 from 0 to 100 s, over anchor 1 from 200 to 300 s, and so on every 400 s.</summary>
    private const string Shuttle = """
        {
          "anchors": { "count": 2, "capacity": 5 },
          "ferries": { "count": 1, "capacity": 5, "hoverSeconds": 100, "transitSeconds": 100 }
        }
        """;

    [Theory]
    [InlineData(75, 23_706)]
    [InlineData(300, 31_895)]
    [InlineData(1200, 39_314)]
    [InlineData(3000, 44_559)]
    public void Run_LruOnWeb07_GivesThePublishedHitCount(int entries, long hits)
    {
        var options = Simulate.Options("single-cache", $"anchors.capacity={entries}");

        var ledger = (options with { RequestsFile = Needs.SharedFile("data/traces/web07.csv") }).RunOne().Ledger;

        Assert.Equal((76_118, hits, hits), (ledger.Total.Requests, ledger.ServedBy(Source.Cache), ledger.Total.Available));
        Assert.Equal((76_118 - hits) * 1_000_000, ledger.UplinkBytes);
    }

    [Theory]
    [InlineData(100, "ferries.count=1", "Ferry", 50)]
    [InlineData(40, "ferries.count=1", "Uplink", 40)]
    [InlineData(40, "ferries.earlyContactSeconds=30", "Ferry", 20)]
    [InlineData(100, "ferries.count=0", "Uplink", 0)]
    [InlineData(100, """faults=[{"kind": "ferryLost", "ferry": 0, "atHours": 0.04}]""", "Uplink", 100)]
    [InlineData(500, """faults=[{"kind": "ferryLost", "atHours": 0.04, "forHours": 0.01}]""", "Ferry", 450)]
    [InlineData(100, """faults=[{"kind": "radioOutage", "atHours": 0.04, "forHours": 0.02}]""", "Ferry", 66)]
    [InlineData(100, """faults=[{"kind": "anchorLost", "anchor": 1, "atHours": 0.04}]""", "Unserved", 0)]
    [InlineData(100, """faults=[{"kind": "anchorLost", "anchor": 1, "atHours": 0.05}]""", "Unserved", 0)]
    public void Run_ItemHeldByTheOtherAnchor_IsServedAsTheTimetableSays(int tad, string set, string source, double delay)
    {
        var ledger = Simulate.Options(Shuttle, set).ReplayOne(Header, "0,0,map,0,1000", $"150,1,map,{tad},1000").Ledger;

        Assert.Equal(2, ledger.Total.Requests);
        Assert.Equal(source == "Uplink" ? 2 : 1, ledger.ServedBy(Enum.Parse<Source>(source)));
        Assert.Equal(delay, ledger.Communities[1].DelaySeconds, 0.001);
        Assert.Equal(source == "Uplink" ? 2000 : 1000, ledger.UplinkBytes);
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(2, 250)]
    public void Run_TwoFerries_AreHalfALoopApartUnlessTheyAreAGroup(int groupSize, double delay)
    {
        var options = Simulate.Options(Shuttle, "ferries.count=2", $"ferries.groupSize={groupSize}");

        var run = options.ReplayOne(Header, "0,0,map,0,1000", "350,1,map,1000,1000");

        Assert.Equal(delay, run.Ledger.Communities[1].DelaySeconds, 0.001);
    }

    [Fact]
    public void Run_RequestsThatShareADownload_AllCountAsUplinkAndPayOnce()
    {
        var ledger = Simulate.Options(Shuttle)
            .ReplayOne(Header, "0,1,map,60,1000", "10,1,map,60,1000", "61,1,map,60,1000").Ledger;

        Assert.Equal((2, 1, 1000), (ledger.ServedBy(Source.Uplink), ledger.ServedBy(Source.Cache), ledger.UplinkBytes));
        Assert.Equal(60 + 50, ledger.Total.DelaySeconds, 0.001);
    }

    [Fact]
    public void Run_DeliveryThatIsNotKept_IsGoneAtOnce()
    {
        var ledger = Simulate.Options("single-cache", "anchors.capacity=0")
            .ReplayOne(Header, "0,0,map,0,7", "0,0,map,0,7").Ledger;

        Assert.Equal((2, 14), (ledger.ServedBy(Source.Uplink), ledger.UplinkBytes));
    }

    [Fact]
    public void Run_RatedPeerLink_ChargesTimeForTheBodyAndForTheMessagesBeforeIt()
    {
        var run = Simulate.Options(Shuttle, "links.peerBytesPerSecond=100")
            .ReplayOne(Header, "0,0,map,0,1000", "150,1,map,100,1000");

        // 50 s until the ferry comes and 10 s for the body. Each of two greetings holds a 32-byte hash.
        Assert.InRange(run.Ledger.Communities[1].DelaySeconds, 60.64, 70);
    }

    [Fact]
    public void Run_BodyLongerThanAContact_ResumesAndCrossesEachLinkOnce()
    {
        var options = Simulate.Options(Shuttle, "links.peerBytesPerSecond=100KB");

        var ledger = options.ReplayOne(Header, "0,0,film,0,12MB", "150,1,film,3000,12MB").Ledger;

        // The ferry has it from its second call at anchor 0. Anchor 1 gets 10 MB from 600 s, and the last 2 MB from 1000 s.
        Assert.Equal((1, 24_000_000), (ledger.ServedBy(Source.Ferry), ledger.PeerBytes));
        Assert.Equal(1020 - 150, ledger.Communities[1].DelaySeconds, 0.1);
    }

    [Fact]
    public void Run_RatedUplink_SendsOneBodyAfterAnother()
    {
        var run = Simulate.Options("single-cache", "links.uplinkBytesPerSecond=100")
            .ReplayOne(Header, "0,0,a,0,1000", "4,0,b,0,500");

        Assert.Equal(10 + 11, run.Ledger.Total.DelaySeconds, 0.001);
    }

    [Fact]
    public void Run_UplinkOutageDuringADownload_ResumesAfterItAndPaysOnce()
    {
        var options = Simulate.Options(
            "single-cache",
            "links.uplinkBytesPerSecond=1KB",
            """faults=[{"kind": "uplinkOutage", "atHours": 0.01, "forHours": 1}]""");

        var ledger = options.ReplayOne(Header, "0,0,map,0,100KB").Ledger;

        Assert.Equal((1, 100_000), (ledger.ServedBy(Source.Uplink), ledger.UplinkBytes));
        Assert.InRange(ledger.Total.DelaySeconds, 3700, 3730);
    }

    [Fact]
    public void Run_UplinkThatNeverReturns_LeavesTheRequestUnserved()
    {
        var options = Simulate.Options("single-cache", """faults=[{"kind": "uplinkOutage", "atHours": 0}]""");

        var ledger = options.ReplayOne(Header, "0,0,map,0,1000").Ledger;

        Assert.Equal((1, 1, 0), (ledger.Total.Requests, ledger.ServedBy(Source.Unserved), ledger.UplinkBytes));
    }

    [Fact]
    public void Run_DownloadStillCrawlingADayLater_IsUnservedAndBilledForWhatCame()
    {
        var ledger = Simulate.Options("single-cache", "links.uplinkBytesPerSecond=1").ReplayOne(Header, "0,0,film,0,1GB").Ledger;

        Assert.Equal((1, 86_400), (ledger.ServedBy(Source.Unserved), ledger.UplinkBytes));
    }

    [Fact]
    public void Run_DailyBudgetSpent_RefusesUntilTheNextDay()
    {
        var options = Simulate.Options("single-cache", "links.dailyUplinkBytes=1500");

        var ledger = options.ReplayOne(Header, "0,0,a,0,1000", "10,0,b,0,1000", "90000,0,c,0,1000").Ledger;

        Assert.Equal((2, 1), (ledger.ServedBy(Source.Uplink), ledger.ServedBy(Source.Unserved)));
    }

    [Fact]
    public void Run_ReplacedAnchor_StartsWithAnEmptyCache()
    {
        var options = Simulate.Options("single-cache", """faults=[{"kind": "anchorLost", "atHours": 1, "forHours": 1}]""");

        var ledger = options.ReplayOne(Header, "0,0,map,0,1", "10,0,map,0,1", "4000,0,map,0,1", "8000,0,map,0,1").Ledger;

        Assert.Equal(
            (1, 1, 2), (ledger.ServedBy(Source.Cache), ledger.ServedBy(Source.Unserved), ledger.ServedBy(Source.Uplink)));
    }

    [Fact]
    public void Run_NewItems_CostOneDownloadEachAndLeaveTheCacheAsItWas()
    {
        var options = Simulate.Options(
            "single-cache",
            "hours=3",
            "contents.count=10",
            "contents.bytes=1",
            """demand.newItems={"everyHours": 1, "count": 5}""");

        Assert.Equal([10, 5, 5], options.RunOne().Ledger.HourlyUplinkBytes);
    }

    [Fact]
    public void Run_PreloadingPolicy_StartsFullAndReportsThoseBytesApart()
    {
        var options = Simulate.Options("single-cache", "hours=1", "contents.count=300", "contents.bytes=10");

        var run = (options with { Policies = ["vbc"] }).RunOne();

        Assert.Equal((3000, 0, 1.0), (run.PreloadBytes, run.Ledger.UplinkBytes, Measure.Availability.Of(run)));
        Assert.Equal(1, run.Similarity[0].Value, 1e-9);
    }
}
