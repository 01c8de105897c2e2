using UavAgent.Policies;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Benchmarks.Simulator;

/// <summary>
/// Whole runs, set-up included, timed by the process's CPU time so that other work on the machine counts for little.
/// </summary>
internal sealed class SimulatorBenchmark : IBenchmark
{
    private const int Rounds = 3;

    public string Name => "simulator";

    public string Summary => "simulated requests a second on one core (target: 1 million on fedmab-paper)";

    public Task RunAsync(TextWriter output)
    {
        foreach (var policy in (string[])["lru", PolicyRegistry.Default])
        {
            output.WriteLine($"{policy,-12} {RequestsPerSecond(policy),12:N0}");
        }

        return Task.CompletedTask;
    }

    /// <summary>The median of a few rounds, after one in which the compiler warms up.</summary>
    private static double RequestsPerSecond(string policy)
    {
        var variant = new Experiment(new ExperimentOptions(ScenarioFile.Find("fedmab-paper"))).Variants[0];
        double[] rates = [.. Enumerable.Range(0, 1 + Rounds).Select(seed =>
        {
            var started = Environment.CpuUsage.TotalTime;
            var requests = variant.Run(policy, seed).Ledger.Total.Requests;
            return requests / (Environment.CpuUsage.TotalTime - started).TotalSeconds;
        })];
        return rates.Skip(1).Median();
    }
}
