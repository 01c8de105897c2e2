using UavAgent.Core;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Output;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Tests;

internal static class Simulate
{
    /// <summary>Small networks and little training, for tests that run every policy.</summary>
    public const string QuickDeepRl =
        """{ "periodSeconds": 1800, "candidates": 32, "window": 2, "episodesPerPeriod": 2, "warmUpEpisodes": 4, "batch": 8 }""";

    /// <param name="scenario">JSON, or a built-in name.</param>
    public static ExperimentOptions Options(string scenario, params string[] set) =>
        new(scenario.StartsWith('{') ? new ScenarioFile("test.json", scenario) : ScenarioFile.Find(scenario))
        {
            Policies = ["lru"],
            Assignments = set,
        };

    public static Scenario Scenario(string scenario, params string[] set) =>
        new Experiment(Options(scenario, set)).Variants[0].Scenario;

    public static Results Run(this ExperimentOptions options, int threads = 1) => new Experiment(options).Run(threads);

    public static RunResult RunOne(this ExperimentOptions options) => Assert.Single(options.Run().Runs);

    /// <param name="lines">Of a requests file, with its header.</param>
    public static Results Replay(this ExperimentOptions options, params string[] lines)
    {
        using var folder = new TempFolder();
        return (options with { RequestsFile = folder.Write("requests.csv", string.Join('\n', lines)) }).Run();
    }

    public static RunResult ReplayOne(this ExperimentOptions options, params string[] lines) =>
        Assert.Single(options.Replay(lines).Runs);

    public static string Refusal(Func<object> attempt) => Assert.Throws<BadInputException>(attempt).Message;

    public static string Json(this Results results)
    {
        using var text = new StringWriter();
        JsonOutput.Write(results, text);
        return text.ToString();
    }
}
