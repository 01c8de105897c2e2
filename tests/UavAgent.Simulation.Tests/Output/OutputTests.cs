using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Input;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Metrics;
using UavAgent.Simulation.Output;

namespace UavAgent.Simulation.Tests.Output;

public sealed partial class OutputTests
{
    private const string Hostile = "=1+1<script>";

    /// <summary>A miss, a hit, another miss, and then a hit only if the cache holds two items.</summary>
    private static readonly Results Sweep = Simulate.Options("single-cache", "anchors.capacity=1,2")
        .Replay(
            "time,anchor,content,bytes",
            $"0,{Hostile},a,1000", $"1,{Hostile},a,1000", $"2,{Hostile},b,500", $"3600,{Hostile},a,1000") with
    { Scenario = Hostile, Requests = null };

    [Fact]
    public void Json_Always_HasTheNamesThatScriptsRelyOn()
    {
        var document = JsonNode.Parse(Sweep.Json());

        var run = document["runs"][1];
        Assert.Equal(
            ["\"lru\"", "1", "4", """{"cache":2,"neighbour":0,"ferry":0,"uplink":2,"unserved":0}""", "0.5", "1500", "0"],
            "policy seed requests served availability uplinkBytes meanDelaySeconds".Split(' ')
                .Select(key => run[key].ToJsonString()));
        Assert.Equal([(3, 1), (1, 1)], run["hourly"].AsArray().Select(hour => ((int)hour["requests"], (int)hour["available"])));
        Assert.Equal("2", (string)run["set"]["anchors.capacity"]);
        Assert.Equal(0.25, (double)document["summary"][0]["availability"]["mean"]);
    }

    [Fact]
    public void Outputs_NoRequestsAtAll_HoldNoNaN()
    {
        var options = Simulate.Options("reshuffle", "demand.requestsPerSecond=0", "demand.shifts[0].atHours=1", "hours=2");

        var results = (options with { Seeds = 2 }).Run();

        Assert.Equal(0, (double)JsonNode.Parse(results.Json())["runs"][0]["availability"]);
        Assert.DoesNotContain("NaN", Page(results) + Table(results));
    }

    [Fact]
    public void Table_Sweep_HasARowForEachValueAndSaysWhatEachRatioCounts() => Assert.Contains(
        """
        anchors.capacity  Policy  Availability    First 6 h         Late  Availability    Uplink  Mean delay
                                   of requests  of requests  of requests      of bytes     bytes     seconds
        ----------------  ------  ------------  -----------  -----------  ------------  --------  ----------
        1                 lru            0.250        0.250        0.000         0.286  2.500 KB         0.0
        2                 lru            0.500        0.500        1.000         0.571  1.500 KB         0.0
        """,
        Table(Sweep));

    [Fact]
    public void Csv_Sweep_HasARowForEachRunAndNoFormula()
    {
        using var folder = new TempFolder();

        CsvOutput.Write(Sweep, folder["runs.csv"]);

        string[] columns = ["anchors.capacity", "availability", "uplinkBytes", "served.cache"];
        using var csv = CsvReader.Open(folder["runs.csv"], columns);
        Assert.Equal(
            ["1 0.25 2500 1", "2 0.5 1500 2"],
            csv.Rows().Select(row => string.Join(' ', columns.Select(row.Text))));
        Assert.StartsWith($"'{Hostile},", File.ReadAllLines(folder["runs.csv"])[1]);
    }

    [Fact]
    public void Report_UsersText_StaysTextAndNothingIsLoaded()
    {
        var page = Page(Sweep);

        Assert.Contains("Availability at =1+1&lt;script&gt;", page);
        Assert.DoesNotMatch(LoadsOrRuns(), page);
        Assert.Equal(4 + 4 + 4, page.Split("<figure>").Length - 1);
    }

    [Fact]
    public void LineChart_Points_AreDrawnToTheScaleOfItsAxes()
    {
        using var html = new StringWriter();

        new LineChart("t", "u", "x", [new Line("<b>", 0, [(0, new(0, null)), (10, new(5, null))])]).Write(html);

        // The plot runs from x = 62 to 540, and from y = 238 at 0 up to 12 at the top tick, which is 6.
        Assert.Contains("points=\"62,238 540,49.7\"", html.ToString());
        Assert.DoesNotContain("<b>", html.ToString());
    }

    [Theory]
    [InlineData(0, null, "0 B")]
    [InlineData(1_432_100_000_000, null, "1.432 TB")]
    [InlineData(216_040_000_000, 3e8, "216.0 ±0.3 GB")]
    public void Wording_Bytes_KeepsFourDigits(double mean, double? margin, string text) =>
        Assert.Equal(text, Wording.Of(new Estimate(mean, margin), Unit.Bytes));

    [Fact]
    public void ProgressLine_InALog_WritesALineEveryTenSeconds()
    {
        using var log = new StringWriter { NewLine = "\n" };
        var clock = new FakeTimeProvider();
        using var progress = new ProgressLine(log, isTerminal: false, runs: 4, clock);

        progress.Report(0.1);
        clock.Advance(TimeSpan.FromSeconds(10));
        progress.Report(0.25);
        progress.Report(0.26);

        Assert.Equal("Simulating 4 runs: 25%, about 30 s left\n", log.ToString());
    }

    private static string Page(Results results)
    {
        using var html = new StringWriter();
        new HtmlReport(html).Write(results);
        return html.ToString();
    }

    private static string Table(Results results)
    {
        using var text = new StringWriter { NewLine = "\n" };
        TableOutput.Write(results, text);
        return text.ToString();
    }

    [GeneratedRegex(@"<script|<link|src=|href=|url\(|@import")]
    private static partial Regex LoadsOrRuns();
}
