using UavAgent.Policies;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Benchmarks.Simulator;

/// <summary>A day of 10 anchors and 20 ferries on the FedMAB scenario, against the same with ten times of one thing.</summary>
internal sealed class GrowthBenchmark : IBenchmark
{
    private const int Rounds = 3;

    private static readonly string[] Base = ["anchors.count=10", "ferries.count=20", "hours=24"];

    private static readonly (string What, string[] Set)[] Tenfold =
    [
        ("items", ["contents.count=20000", "anchors.capacity=2000", "ferries.capacity=250"]),
        ("requests", ["demand.requestsPerSecond=10"]),
        ("nodes", ["anchors.count=100", "ferries.count=200"]),
    ];

    public string Name => "growth";

    public string Summary => "time and memory with ten times the items, requests or nodes (target: 10x at most)";

    public Task RunAsync(TextWriter output)
    {
        foreach (var policy in (string[])["lru", PolicyRegistry.Default])
        {
            // The first run warms up the compiler.
            Measure(policy, Base);
            var (seconds, bytes) = Measure(policy, Base);
            foreach (var (what, set) in Tenfold)
            {
                var grown = Measure(policy, [.. Base, .. set]);
                output.WriteLine(
                    $"{policy,-12} {what,-9} time {grown.Seconds / seconds,5:F1}x   memory {grown.Bytes / bytes,5:F1}x "
                    + $"({bytes / 1e6:F1} MB to {grown.Bytes / 1e6:F1} MB)");
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>CPU time, and what is alive on the heap near the end of the run: the median of a few seeds.</summary>
    private static (double Seconds, double Bytes) Measure(string policy, string[] set)
    {
        var variant = new Experiment(new ExperimentOptions(ScenarioFile.Find("fedmab-paper")) { Assignments = set }).Variants[0];
        var runs = Enumerable.Range(1, Rounds).Select(seed =>
        {
            long? alive = null;
            var (before, started) = (GC.GetTotalMemory(forceFullCollection: true), Environment.CpuUsage.TotalTime);
            variant.Run(policy, seed, done =>
            {
                if (alive is null && done >= 0.9)
                {
                    // The forced collection is no part of the run's time.
                    var paused = Environment.CpuUsage.TotalTime;
                    alive = GC.GetTotalMemory(forceFullCollection: true);
                    started += Environment.CpuUsage.TotalTime - paused;
                }
            });
            return (Seconds: (Environment.CpuUsage.TotalTime - started).TotalSeconds, Bytes: alive.Value - before);
        }).ToList();
        return (runs.Select(run => run.Seconds).Median(), runs.Select(run => (double)run.Bytes).Median());
    }
}
