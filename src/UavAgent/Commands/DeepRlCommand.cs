using System.CommandLine;
using UavAgent.Simulation.DeepRl;
using UavAgent.Simulation.Output;

namespace UavAgent.Commands;

internal sealed class DeepRlCommand : Command
{
    private const int MaxSeeds = 100;
    private const int MaxThreads = 256;

    private readonly Argument<string> _requests = new("REQUESTS")
    {
        Description = "A CSV file with the columns time, content and user, such as MovieLens ratings.",
    };

    private readonly Option<string> _seeds = SimulateCommand.Flag<string>(
        "--seeds", "N", $"How many seeds to run. Default: {StudyOptions.UsualSeeds}.");

    private readonly Option<string> _episodes = SimulateCommand.Flag<string>(
        "--episodes", "N",
        $"How long to train. Default: {StudyOptions.ShortEpisodes}. The paper's length is {StudyOptions.PaperEpisodes}.");

    private readonly Option<string> _sweeps = SimulateCommand.Flag<string>(
        "--sweeps", "A,B",
        $"Some of {string.Join(", ", StudySweep.All.Select(sweep => sweep.Name))}, or {StudySweep.None}. Default: all.");

    private readonly Option<string[]> _set =
        SimulateCommand.Flag<string[]>("--set", "KEY=VALUE", "Changes a setting under tuning.deepRl.");
    private readonly Option<string> _csv = SimulateCommand.Flag<string>("--csv", "FILE", "Writes a row for each run.");
    private readonly Option<string> _threads =
        SimulateCommand.Flag<string>("--threads", "N", "How many runs at once. Default: one for each core.");

    private DeepRlCommand()
        : base("deep-rl", "Reruns the experiments of the H-DDQN paper: trains on a file's past, and tests on what follows.")
    {
        Add(_requests);
        Array.ForEach<Option>([_seeds, _episodes, _sweeps, _set, _csv, _threads], Add);
        SetAction((parsed, stop) => Task.Run(() => Run(parsed, stop), stop));
    }

    public static Command Create() => new DeepRlCommand();

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var threads = SimulateCommand.Whole(parsed, _threads, Environment.ProcessorCount, min: 1, max: MaxThreads);
        var options = new StudyOptions(parsed.GetRequiredValue(_requests));
        options = options with
        {
            Seeds = SimulateCommand.Whole(parsed, _seeds, options.Seeds, min: 1, max: MaxSeeds),
            Episodes = SimulateCommand.Whole(parsed, _episodes, options.Episodes, min: 10, max: 10 * StudyOptions.PaperEpisodes),
            Sweeps = parsed.GetValue(_sweeps)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? options.Sweeps,
            Assignments = parsed.GetValue(_set) ?? [],
        };
        var study = new Study(options);
        SimulateCommand.CheckOutputs(parsed, [options.RequestsFile], [_csv]);

        StudyReport report;
        var error = parsed.InvocationConfiguration.Error;
        using (var progress = new ProgressLine(error, !Console.IsErrorRedirected, study.RunCount, TimeProvider.System))
        {
            report = new StudyReport(study.Run(threads, progress.Report, stop));
        }

        report.Write(parsed.InvocationConfiguration.Output);
        if (parsed.GetValue(_csv) is { } csv)
        {
            report.WriteCsv(csv);
        }

        return CommandLine.Success;
    }
}
