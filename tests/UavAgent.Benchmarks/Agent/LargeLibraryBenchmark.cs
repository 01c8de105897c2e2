using System.Diagnostics;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.Benchmarks.Agent;

internal sealed class LargeLibraryBenchmark : IBenchmark
{
    private const int Listed = 100_000, Waiting = 2000, Stored = Listed - Waiting, Clients = 200;

    public string Name => "large";

    public string Summary => "an anchor with 100,000 items listed: its memory, and its hits while it is busy";

    public async Task RunAsync(TextWriter output)
    {
        await using (var tenth = new BenchOrigin())
        {
            await MeasureMemoryAsync(tenth, Listed / 10, output);
        }

        await using var origin = new BenchOrigin();
        await MeasureMemoryAsync(origin, Stored, output);
        origin.Server.Down = true;
        var (quiet, busy) = (await P99Async(origin, isBusy: false), await P99Async(origin, isBusy: true));
        output.WriteLine(
            $"p99 of hits, with {Waiting} waiting and an epoch each second  {busy / quiet:0.00}x  "
            + $"({quiet:0.00} ms to {busy:0.00} ms)  target <= 2x");
    }

    private static async Task MeasureMemoryAsync(BenchOrigin origin, int stored, TextWriter output)
    {
        await origin.AddSmallItemsAsync(Listed, stored);
        origin.AddFile("video", 1_000_000_000);

        // The first start fetches the catalog and adopts the bodies; the one that is measured restores them, as in the field.
        using (var first = await origin.StartAnchorAsync())
        {
            await first.StopAsync();
        }

        using var anchor = await origin.StartAnchorAsync("""  "capacity": "500MB"  """);
        await anchor.StatusAsync();
        using var process = Process.GetProcessById(anchor.Id);
        var (started, most) = (process.WorkingSet64, 0L);
        var work = Task.WhenAll(BenchOrigin.RequestEachAsync(anchor, stored, Clients), DownloadAsync(anchor));
        while (await Task.WhenAny(work, Task.Delay(100)) != work)
        {
            process.Refresh();
            most = Math.Max(most, process.WorkingSet64);
        }

        await work;
        process.Refresh();
        output.WriteLine(
            $"Resident, with {stored} cached, {Clients} clients and 1 GB in transit  {most / 1e6:0} MB at most  "
            + "target <= 150 MB  "
            + $"({started / 1e6:0} MB once started; {process.PeakWorkingSet64 / 1e6:0} MB peak, start-up included)");
        await anchor.StopAsync();
    }

    private static async Task DownloadAsync(AgentProcess anchor)
    {
        using var patient = new HttpClient { BaseAddress = anchor.Portal.BaseAddress, Timeout = TimeSpan.FromMinutes(10) };
        await using var body = await patient.GetStreamAsync("/content/video");
        await body.CopyToAsync(Stream.Null);
    }

    private static async Task<double> P99Async(BenchOrigin origin, bool isBusy)
    {
        using var anchor = await origin.StartAnchorAsync($$"""
            "longestEpochSeconds": {{(isBusy ? 1 : 86400)}}, "limits": { "connections": {{2 * Waiting}} }
            """);
        using var leave = new CancellationTokenSource();
        var waiting = Enumerable.Range(Stored, isBusy ? Waiting : 0)
            .Select(number => anchor.Portal.GetAsync($"/content/{BenchOrigin.IdOf(number)}", leave.Token)).ToList();
        await anchor.UntilAsync(status => (int)status["pending"] == waiting.Count);

        // The first round warms up the JIT.
        List<double> rounds = [];
        while (rounds.Count <= 3)
        {
            rounds.Add((await Wrk.RunAsync(
                new Uri(anchor.Portal.BaseAddress, $"/content/{BenchOrigin.IdOf(0)}"),
                connections: 16,
                seconds: 5)).P99Milliseconds);
        }

        Assert.True(!isBusy || (int)(await anchor.StatusAsync())["epochs"] >= 10, "The epochs did not run.");
        await leave.CancelAsync();
        await anchor.StopAsync();
        return rounds.Skip(1).Median();
    }
}
