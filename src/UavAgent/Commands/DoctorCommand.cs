using System.CommandLine;
using System.Text.Json;
using UavAgent.Doctor;
using UavAgent.Input;
using UavAgent.Web.Admin;

namespace UavAgent.Commands;

/// <summary><c>doctor</c>: the pre-flight check. It reports in full whatever its exit status.</summary>
internal static class DoctorCommand
{
    /// <summary>Where a bundle's install.sh puts it.</summary>
    private const string InstalledConfig = "/etc/uav-agent/agent.json";

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print one JSON document." };
        var mission = new Option<string>("--mission")
        {
            Description = "Check this .waypoints or .plan file, instead of the flight controller's mission.",
            HelpName = "FILE",
        };
        var command = new Command("doctor", $"Check this node before a flight. By default, {InstalledConfig}.") { json, mission };
        var flags = new NodeFlags(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var config = flags.ConfigFile(parsed) ?? (File.Exists(InstalledConfig) ? InstalledConfig : null);
            var preflight = new Preflight(Path.GetDirectoryName(config), parsed.GetValue(mission), TimeProvider.System);
            var report = await preflight.RunAsync(() => flags.Gather(parsed, config), cancellation);
            parsed.InvocationConfiguration.Output.WriteLine(
                parsed.GetValue(json)
                    ? JsonSerializer.Serialize(new { report.Ok, report.Checks }, AdminSite.Json)
                    : Text(report));
            return report.IsBadInput ? CommandLine.BadInput : report.Ok ? CommandLine.Success : CommandLine.Failure;
        });
        return command;
    }

    private static string Text(PreflightReport report)
    {
        var lines = report.Checks.Select(finding =>
            $"{finding.Status.ToString().ToUpperInvariant()}  {finding.Check,-13}  {Spelling.Printable(finding.Detail)}"
            + (finding.Remedy is null ? "" : $"\n{"->",20} {Spelling.Printable(finding.Remedy)}"));
        return $"{string.Join('\n', lines)}\n\n"
            + $"{Count(Verdict.Fail)} failed, {Count(Verdict.Warn)} to look at, {Count(Verdict.Skip)} not checked.";

        int Count(Verdict verdict) => report.Checks.Count(finding => finding.Status == verdict);
    }
}
