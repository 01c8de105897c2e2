using System.CommandLine;
using System.Diagnostics;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Operations;
using UavAgent.Storage;

namespace UavAgent.Commands;

/// <summary><c>fill</c>: the summary goes to standard output, notes and progress to standard error.</summary>
internal static class FillCommand
{
    private const int NotesShown = 50;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    private static readonly (FillOutcome Outcome, string Label)[] Lines =
    [
        (FillOutcome.Copied, "Copied and verified"),
        (FillOutcome.AlreadyThere, "Already on board, and verified"),
        (FillOutcome.NoRoom, "No room for"),
        (FillOutcome.Expired, "Expired"),
        (FillOutcome.Failed, "Could not be copied"),
    ];

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "An origin or, for a lone anchor, any files." };
        var metadata =
            new Option<string>("--metadata") { HelpName = "FILE.csv", Description = "For plain files: as in `catalog build`." };
        var command =
            new Command("fill", "Fill a stopped node from a folder or USB stick, pinned items first.") { folder, metadata };
        var flags = new NodeFlags(command, "role", "data", "capacity");
        command.SetAction((parsed, cancellation) => FillAsync(
            parsed.GetRequiredValue(folder),
            parsed.GetValue(metadata),
            AgentOptionsReader.Read(flags.Gather(parsed), needsOrigin: false),
            parsed.InvocationConfiguration,
            cancellation));
        return command;
    }

    private static async Task FillAsync(
        string folder, string? metadata, AgentOptions node, InvocationConfiguration console, CancellationToken cancellation)
    {
        List<string> notes = [];
        using var source = Open(folder, metadata, node, notes);
        using var store = NodeStore.Open(node.DataFolder, node.Store, NullLogger.Instance);
        var quiet = Stopwatch.StartNew();
        var (catalog, items) = await new Filler(node, store, source, notes, TimeProvider.System).RunAsync(Progress, cancellation);
        notes.Take(NotesShown).ToList().ForEach(console.Error.WriteLine);
        if (notes.Count > NotesShown)
        {
            console.Error.WriteLine($"And {notes.Count - NotesShown} more.");
        }

        Report(node, catalog, items, console.Output);
        if (items[FillOutcome.Failed].Any())
        {
            throw new RunFailedException(
                "Some items could not be copied. The rest are on board: mend the folder, and fill again.");
        }

        void Progress(int done, int total)
        {
            if (quiet.Elapsed >= ProgressInterval)
            {
                console.Error.WriteLine($"{done} of {total} items...");
                quiet.Restart();
            }
        }
    }

    private static IFillSource Open(string folder, string? metadata, AgentOptions node, List<string> notes) =>
        !Directory.Exists(folder)
            ? throw new BadInputException($"{Spelling.Quote(folder)} is not a folder. Is the stick mounted?")
        : !OriginStick.IsIn(folder) ? new PlainFiles(folder, metadata, node, notes, TimeProvider.System)
        : metadata is null ? new OriginStick(Path.GetFullPath(folder), node.Security.CatalogKey)
        : throw new BadInputException($"--metadata: {folder} is an origin, and has its own. Give it to `catalog build`.");

    private static void Report(AgentOptions node, Catalog catalog, ILookup<FillOutcome, CatalogItem> items, TextWriter output)
    {
        var onBoard = items[FillOutcome.Copied].Concat(items[FillOutcome.AlreadyThere]).ToList();
        output.WriteLine($"{node.Name} holds {onBoard.Count} of the {catalog.Count} items of catalog {catalog.Stamp.Version}, "
            + $"and {onBoard.Count(item => item.Pinned)} of its {catalog.Pinned.Count} pinned: "
            + $"{ByteSize.Format(onBoard.Sum(item => item.Bytes))} in {node.DataFolder}, with a capacity of {node.Capacity}.");
        foreach (var (outcome, label) in Lines.Where(line => items.Contains(line.Outcome)))
        {
            output.WriteLine($"  {label}: {items[outcome].Count()} ({ByteSize.Format(items[outcome].Sum(item => item.Bytes))})");
        }
    }
}
