using System.CommandLine;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Inspection;
using UavAgent.Mavlink.Links;

namespace UavAgent.Commands;

/// <summary><c>mavlink inspect</c>: shows what is on a live link or in a capture.</summary>
internal static class MavlinkCommand
{
    private const double DefaultSeconds = 6;
    private const double MostSeconds = 24 * 60 * 60;

    public static Command Create()
    {
        var source = new Argument<string>("SOURCE") { Description = $"{MavlinkSource.Forms} (.tlog or bare frames)." };
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        var seconds = new Option<double>("--seconds")
        {
            Description = "How long to watch a live link. Ctrl-C ends the watch early.",
            DefaultValueFactory = _ => DefaultSeconds,
        };
        var key = new Option<string>("--key") { Description = "A file with the signing passphrase or key.", HelpName = "FILE" };
        var system = new Option<byte?>("--system") { Description = "The vehicle to follow, where a link carries several." };
        var inspect = new Command("inspect", "Show what is on a live link or in a capture.")
        {
            source, json, seconds, key, system,
        };
        inspect.SetAction(async (parsed, cancellation) =>
        {
            var options = new FlightLinkOptions
            {
                SigningKey = ReadKey(parsed.GetValue(key)),
                SystemId = parsed.GetValue(system),
            };
            var link = MavlinkSource.TryParse(parsed.GetRequiredValue(source), out var found, out var problem)
                ? found
                : throw new BadInputException(problem);
            var survey = link is FileSource file
                ? ReadCapture(file, options, cancellation)
                : await WatchAsync(link, options, parsed.GetValue(seconds), parsed.InvocationConfiguration.Error, cancellation);
            Report(survey, link, parsed.GetValue(json), parsed.InvocationConfiguration.Output);
        });
        return new Command("mavlink", "Look at the link to the flight controller.") { inspect };
    }

    private static SigningKey? ReadKey(string? path) =>
        path is null ? null
        : SigningKey.TryParse(TextFile.ReadAll(path, maxBytes: 4096), out var key) ? key
        : throw new BadInputException($"{path}: the file is empty. Put the passphrase in it, or the key as 64 hex digits.");

    private static LinkSurvey ReadCapture(FileSource file, FlightLinkOptions options, CancellationToken cancellation)
    {
        using var capture = Open(file);
        var survey = LinkSurvey.OfCapture(capture, options, cancellation);
        return survey.Frames > 0 ? survey : throw new BadInputException(capture is { CanSeek: true, Length: 0 }
            ? $"{file}: the file is empty. Record the link again."
            : $"{file}: no MAVLink frames found. Give an uncompressed telemetry log (.tlog), not an onboard log (.bin, .ulg).");
    }

    private static FileStream Open(FileSource file)
    {
        try
        {
            return file.OpenRead();
        }
        catch (UnauthorizedAccessException)
        {
            throw new BadInputException($"{file}: this user may not read the file. Check its permissions.");
        }
    }

    private static Task<LinkSurvey> WatchAsync(
        MavlinkSource link, FlightLinkOptions options, double seconds, TextWriter progress, CancellationToken stop)
    {
        if (seconds is not (> 0 and <= MostSeconds))
        {
            throw new BadInputException($"--seconds is {seconds}. Give a number above 0, up to {MostSeconds}.");
        }

        progress.WriteLine($"Watching {link} for {seconds} s. Ctrl-C ends it early.");
        return LinkSurvey.WatchAsync(link, options, TimeSpan.FromSeconds(seconds), TimeProvider.System, stop);
    }

    private static void Report(LinkSurvey survey, MavlinkSource link, bool asJson, TextWriter output)
    {
        if (asJson || survey.Frames > 0)
        {
            output.WriteLine(asJson ? SurveyReport.Json(survey) : SurveyReport.Text(survey));
        }

        if (survey.Frames == 0)
        {
            throw new RunFailedException(
                $"Heard no MAVLink on {link} in {survey.Duration.TotalSeconds:F0} s. " +
                (survey.State.Problem ?? "Watch for longer with --seconds."));
        }
    }
}
