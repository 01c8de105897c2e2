using System.CommandLine;
using System.Diagnostics;
using UavAgent.Core;
using UavAgent.Origin;

namespace UavAgent.Commands;

/// <summary><c>catalog build</c>: the summary goes to standard output, notes and progress to standard error.</summary>
internal static class CatalogCommand
{
    private const int NotesShown = 50;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        var source = new Argument<string>("DIR") { Description = "The folder of files to publish." };
        var output = new Option<string>("--out")
        {
            Description = "The origin to create or bring up to date.",
            HelpName = "DIR",
            Required = true,
        };
        var metadata = new Option<string>("--metadata")
        {
            Description = "A table with the column path, and any of title, category, tad, pinned and expires.",
            HelpName = "FILE.csv",
        };
        var key =
            new Option<string>("--key") { Description = "The fleet's private catalog key, to sign with.", HelpName = "FILE" };
        var build = new Command("build", "Turn a folder into an origin, or publish what has changed in it.")
        {
            source, output, metadata, key,
        };
        build.SetAction(async (parsed, cancellation) =>
        {
            var request = new BuildRequest(parsed.GetRequiredValue(source), parsed.GetRequiredValue(output))
            {
                MetadataFile = parsed.GetValue(metadata),
                KeyFile = parsed.GetValue(key),
                OnProgress = Progress(parsed.InvocationConfiguration.Error),
            };
            Report(request, await CatalogBuilder.BuildAsync(request, cancellation), parsed.InvocationConfiguration);
            return CommandLine.Success;
        });
        return new Command("catalog", "Publish a content library.") { build };
    }

    private static Action<int, int> Progress(TextWriter log)
    {
        var quiet = Stopwatch.StartNew();
        return (done, total) =>
        {
            lock (quiet)
            {
                if (quiet.Elapsed >= ProgressInterval)
                {
                    log.WriteLine($"{done} of {total} files...");
                    quiet.Restart();
                }
            }
        };
    }

    private static void Report(BuildRequest request, BuildResult result, InvocationConfiguration console)
    {
        foreach (var note in result.Notes.Take(NotesShown))
        {
            console.Error.WriteLine(note);
        }

        if (result.Notes.Count > NotesShown)
        {
            console.Error.WriteLine($"And {result.Notes.Count - NotesShown} more.");
        }

        var catalog = result.Catalog;
        console.Output.WriteLine(result.Changed
            ? $"Published version {catalog.Stamp.Version} in {request.Output}: "
                + $"{result.Added} added, {result.Updated} updated, {result.Withdrawn} withdrawn."
            : $"Nothing has changed: {request.Output} stays at version {catalog.Stamp.Version}.");
        console.Output.WriteLine(
            $"Items: {catalog.Count} ({ByteSize.Format(catalog.Items.Sum(item => item.Bytes))}), {catalog.Pinned.Count} pinned. "
            + $"Copied: {ByteSize.Format(result.BytesCopied)}. Catalog: {ByteSize.Format(catalog.Stamp.Bytes)}, "
            + (request.KeyFile is null ? "unsigned." : $"signed; revoked certificates: {catalog.Revoked.Count}."));
    }
}
