using System.CommandLine;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Operations;

namespace UavAgent.Commands;

/// <summary><c>export</c>: the summary goes to standard output, and doubts about the data to standard error.</summary>
internal static class ExportCommand
{
    public static Command Create()
    {
        var data = new Option<string[]>("--data")
        {
            Description = "A node's data folder, or a folder of them. Repeat it for more. The agents may be running.",
            HelpName = "DIR",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var output = new Option<string>("--out") { Description = "The folder to write to.", HelpName = "DIR", Required = true };
        var command = new Command("export", "Merge nodes' journals into tables, tracks and a trace to replay.") { data, output };
        command.SetAction(parsed =>
            Export(parsed.GetRequiredValue(data), parsed.GetRequiredValue(output), parsed.InvocationConfiguration));
        return command;
    }

    private static void Export(string[] folders, string output, InvocationConfiguration console)
    {
        if (output.Length == 0 || File.Exists(output))
        {
            throw new BadInputException(
                $"--out {Spelling.Quote(output)} is not a folder. Name a new one, or an earlier export's.");
        }

        var reader = new JournalReader();
        Array.ForEach(folders, reader.Read);
        var trial = reader.Runs() is [_, ..] runs ? new Trial(runs)
            : throw new BadInputException("--data: no line of the journals can be read. Check that they were copied whole.");
        Directory.CreateDirectory(output);
        TrialTables.Write(trial, output);
        Replay.Write(trial, output);
        foreach (var doubt in Doubts(trial, reader.SkippedLines))
        {
            console.Error.WriteLine(doubt);
        }

        console.Output.WriteLine(
            $"Exported to {output}. Nodes: {trial.Runs.DistinctBy(run => run.Header.Node).Count()}, "
            + $"requests: {trial.Requests.Count}, "
            + $"contact records: {trial.Contacts.Count}, positions: {trial.All<PositionEntry>().Count()}.");
        console.Output.WriteLine(trial.Requests.Count == 0 ? "There are no requests to replay."
            : $"Replay it with: uav-agent simulate {ForShell(Path.Combine(output, Replay.ScenarioFile))} "
                + $"--requests {ForShell(Path.Combine(output, Replay.TraceFile))} "
                + $"--policy lru,lfu,{Policies.PolicyRegistry.Default}");
    }

    private static IEnumerable<string> Doubts(Trial trial, long skippedLines)
    {
        if (skippedLines > 0)
        {
            yield return $"Torn or damaged lines that were skipped: {skippedLines}.";
        }

        foreach (var node in trial.All<GapEntry>().GroupBy(gap => gap.Run.Header.Node, gap => gap.Entry.Dropped))
        {
            yield return $"{node.Key} could not write {node.Sum()} entries, which are missing here.";
        }

        foreach (var node in trial.Runs.Where(run => run.Clock == ClockSource.Assumed).Select(run => run.Header.Node).Distinct())
        {
            yield return $"{node} ran with no clock and met no node that had one, so its dates are assumed. See runs.csv.";
        }
    }

    private static string ForShell(string path) => path.All(c => char.IsAsciiLetterOrDigit(c) || c is '/' or '.' or '-' or '_')
        ? path
        : $"'{path.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
