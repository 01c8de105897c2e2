using System.CommandLine;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Policies;
using UavAgent.Simulation.Experiments;
using UavAgent.Simulation.Output;
using UavAgent.Simulation.Scenarios;
using UavAgent.Simulation.Yardsticks;

namespace UavAgent.Commands;

internal sealed class SimulateCommand : Command
{
    private readonly Argument<string> _scenario = new("SCENARIO")
    {
        Description = $"A scenario file, or one of {string.Join(", ", ScenarioFile.BuiltInNames)}.",
    };

    private readonly Option<string[]> _policy = Flag<string[]>(
        "--policy",
        "A,B",
        $"The policies to compare: {string.Join(", ", PolicyRegistry.Names.Concat(Yardstick.Names))}. "
        + $"Default: {PolicyRegistry.Default}.");

    private readonly Option<string> _seed = Flag<string>("--seed", "N", "The first seed. Default: 1.");
    private readonly Option<string> _seeds = Flag<string>(
        "--seeds", "N", "How many seeds to run. Several give confidence intervals.");
    private readonly Option<string> _hours = Flag<string>(
        "--hours", "H", "How long to simulate, in place of the scenario's hours.");
    private readonly Option<string[]> _set = Flag<string[]>(
        "--set", "KEY=VALUE", "Changes a setting. A list sweeps it: ferries.count=2,4,8.");
    private readonly Option<string> _requests = Flag<string>("--requests", "FILE", "Replays real requests from a CSV file.");
    private readonly Option<bool> _json =
        new("--json") { Description = "Prints every figure and series as JSON, in place of the table." };
    private readonly Option<string> _csv = Flag<string>("--csv", "FILE", "Writes a row for each run.");
    private readonly Option<string> _report = Flag<string>("--report", "FILE.html", "Writes a self-contained page with charts.");
    private readonly Option<string> _threads = Flag<string>(
        "--threads", "N", "How many runs at once. Default: one for each core.");

    private SimulateCommand()
        : base("simulate", "Runs the code that flies in virtual time, and reports availability and uplink bytes.")
    {
        Add(_scenario);
        Array.ForEach<Option>([_policy, _seed, _seeds, _hours, _set, _requests, _json, _csv, _report, _threads], Add);
        SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), stop));
    }

    public static Command Create() => new SimulateCommand();

    public static Option<T> Flag<T>(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static int Whole(ParseResult parsed, Option<string> option, int fallback, int min, int max) =>
        parsed.GetValue(option) switch
        {
            null => fallback,
            var text when Quantity.TryInteger(text, out var number) && number >= min && number <= max => (int)number,
            var text => throw new BadInputException(
                $"{option.Name}: found {Spelling.Quote(text)}. Write a whole number from {min} to {max}."),
        };

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var threads = Whole(parsed, _threads, Environment.ProcessorCount, min: 1, max: Limits.Runs);
        var options = new ExperimentOptions(ScenarioFile.Find(parsed.GetRequiredValue(_scenario)))
        {
            Policies = parsed.GetValue(_policy) ?? [],
            FirstSeed = Whole(parsed, _seed, 1, min: 0, max: int.MaxValue),
            Seeds = Whole(parsed, _seeds, 1, min: 1, max: Limits.Runs),
            Hours = parsed.GetValue(_hours),
            Assignments = parsed.GetValue(_set) ?? [],
            RequestsFile = parsed.GetValue(_requests),
        };
        var experiment = new Experiment(options);
        CheckOutputs(parsed, [options.Scenario.Name, options.RequestsFile], [_csv, _report]);

        var (output, error) = (parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        Results results;
        using (var progress = new ProgressLine(error, !Console.IsErrorRedirected, experiment.RunCount, TimeProvider.System))
        {
            results = experiment.Run(threads, progress.Report, stop);
        }

        // Standard output comes first, so that a file that cannot be written does not cost the results.
        if (parsed.GetValue(_json))
        {
            JsonOutput.Write(results, output);
        }
        else
        {
            TableOutput.Write(results, output);
        }

        if (parsed.GetValue(_csv) is { } csv)
        {
            CsvOutput.Write(results, csv);
        }

        if (parsed.GetValue(_report) is { } report)
        {
            using var page = File.CreateText(report);
            new HtmlReport(page).Write(results);
        }

        return CommandLine.Success;
    }

    /// <summary>A slip in a file's name should neither show only after a long run, nor overwrite an input.</summary>
    public static void CheckOutputs(ParseResult parsed, string?[] inputs, Option<string>[] outputs)
    {
        var taken = inputs
            .Where(File.Exists).Select(path => Path.GetFullPath(path!)).ToHashSet();
        foreach (var option in outputs)
        {
            if (parsed.GetValue(option) is not { } path)
            {
                continue;
            }

            var problem = string.IsNullOrWhiteSpace(path) || Directory.Exists(path) ? "is not a file's name. Name a file."
                : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "is in a missing folder. Create it first."
                : !taken.Add(Path.GetFullPath(path)) ? "is already read or written by this command. Choose another name."
                : null;
            if (problem is not null)
            {
                throw new BadInputException($"{option.Name}: {Spelling.Quote(path)} {problem}");
            }
        }
    }
}
