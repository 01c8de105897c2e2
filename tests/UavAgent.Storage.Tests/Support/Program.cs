using System.Diagnostics;
using System.Globalization;
using UavAgent.Storage.Tests.Faults;
using Xunit.Runner.InProc.SystemConsole;

namespace UavAgent.Storage.Tests.Support;

/// <summary>Runs the tests, or one of the parts that they need in a process of its own.</summary>
internal static class Program
{
    private static readonly string Executable =
        Path.Join(AppContext.BaseDirectory, "UavAgent.Storage.Tests" + (OperatingSystem.IsWindows() ? ".exe" : ""));

    public static int Main(string[] args)
    {
        switch (args)
        {
            case ["churn", var folder, var seed]:
                KillTests.Churn(folder, int.Parse(seed, CultureInfo.InvariantCulture));
                return 0;
            case ["small-disk", var folder]:
                RealDiskTests.FillThenRemount(folder);
                return 0;
            case ["write-fixture", var folder]:
                FixtureTests.Write(folder);
                return 0;
            default:
                return ConsoleRunner.Run(args).GetAwaiter().GetResult();
        }
    }

    public static Process StartChild(string[] arguments, params string[] wrapper)
    {
        string[] command = [.. wrapper, Executable, .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return Process.Start(start);
    }
}
