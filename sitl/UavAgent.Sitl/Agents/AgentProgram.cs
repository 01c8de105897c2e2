using System.Diagnostics;
using UavAgent.Core;

namespace UavAgent.Sitl.Agents;

/// <summary>How to start <c>uav-agent</c>.</summary>
/// <param name="Arguments">What comes before the command's name.</param>
internal sealed record AgentProgram(string FileName, IReadOnlyList<string> Arguments)
{
    /// <summary>The program that is running now: an executable of its own, or the <c>dotnet</c> host and an assembly.</summary>
    public static AgentProgram Current() => From(
        Environment.ProcessPath ?? throw new RunFailedException("Cannot tell which file this program was started from."),
        Environment.GetCommandLineArgs()[0]);

    public static AgentProgram From(string processPath, string firstArgument) =>
        Path.GetFileNameWithoutExtension(processPath).Equals("dotnet", StringComparison.OrdinalIgnoreCase)
            ? new(processPath, [Path.GetFullPath(firstArgument)])
            : new(processPath, []);

    public ProcessStartInfo Run(string configPath)
    {
        var start = new ProcessStartInfo(FileName, [.. Arguments, "run", "--config", configPath]);

        // The user's own settings would override the file, a proxy would bypass the gates, and systemd did not start these.
        foreach (var name in start.Environment.Keys.Where(IsForeign).ToList())
        {
            start.Environment.Remove(name);
        }

        // Each would otherwise leave a socket and two pipes in the temporary folder when it is killed.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        return start;
    }

    private static bool IsForeign(string variable) =>
        variable.StartsWith("UAV_AGENT_", StringComparison.OrdinalIgnoreCase)
        || variable.EndsWith("_PROXY", StringComparison.OrdinalIgnoreCase)
        || variable is "NOTIFY_SOCKET" or "WATCHDOG_USEC" or "SYSTEMD_EXEC_PID";
}
