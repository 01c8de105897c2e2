using System.CommandLine;
using UavAgent.Core;

namespace UavAgent.Commands;

/// <summary>Parses the arguments, runs the command, and turns its failure into a message and an exit status.</summary>
internal static class CommandLine
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    /// <summary>How long a command has, after SIGINT or SIGTERM, to save its state and stop what it started.</summary>
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(20);

    public static async Task<int> RunAsync(string[] args)
    {
        // A leading @ is a legal start of a file name, not a file of arguments.
        var parsed = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return Report(BadInput, [.. parsed.Errors.Select(error => error.Message), "Add --help to see the usage."]);
        }

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = TimeToStop });
        }
        catch (BadInputException error)
        {
            return Report(BadInput, error.Problems);
        }
        catch (Exception error) when (error is RunFailedException or IOException or UnauthorizedAccessException)
        {
            return Report(Failure, [error.Message]);
        }
        catch (OperationCanceledException)
        {
            return Report(Failure, ["Stopped before the end."]);
        }
    }

    private static RootCommand Root() => new("Serves, ferries and learns content on disaster-relief drones.")
    {
        RunCommand.Create(),
        CatalogCommand.Create(),
        FleetCommand.Create(),
        DoctorCommand.Create(),
        MavlinkCommand.Create(),
        SimulateCommand.Create(),
        FillCommand.Create(),
        WatchCommand.Create(),
        ExportCommand.Create(),
        DeepRlCommand.Create(),
        SitlCommand.Create(),
    };

    private static int Report(int status, IEnumerable<string> lines)
    {
        foreach (var line in lines)
        {
            Console.Error.WriteLine($"uav-agent: {line}");
        }

        return status;
    }
}
