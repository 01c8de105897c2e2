using System.CommandLine;
using UavAgent.Core;
using UavAgent.Operations;
using UavAgent.Sitl;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Reporting;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Commands;

/// <summary><c>uav-agent sitl</c>: flies a fleet of real agents on this machine.</summary>
internal static class SitlCommand
{
    public static Command Create()
    {
        var source = new Argument<string>("SCENARIO")
        {
            Description = $"A scenario file, or one of {string.Join(", ", ScenarioReader.BuiltInNames)}.",
            DefaultValueFactory = _ => ScenarioReader.DefaultName,
        };
        var seconds = Option("--seconds", "N", "How long users make requests, from when every vehicle is airborne.");
        var content = Option("--content", "DIR", "Serve these files instead of generated ones.");
        var ardupilot = Option("--ardupilot", "BINARY", "Fly this ArduCopter SITL program instead of the emulator.");
        var policy = Option("--policy", "NAME", "The caching policy of every node.");
        var keep = Option("--keep", "DIR", "Leave the nodes' configuration, data and logs in this new folder.");
        var set = new Option<string[]>("--set") { HelpName = "KEY=VALUE", Description = "Change a setting of the scenario." };
        var json = new Option<bool>("--json") { Description = "Write the summary as JSON." };
        var command = new Command("sitl", "Fly a fleet of real agents on this machine, in a simulated world.")
        {
            source, seconds, content, ardupilot, policy, set, keep, json,
        };
        command.SetAction(async (parsed, cancellation) =>
        {
            var scenario = ScenarioReader.Load(parsed.GetValue(source)!, settings =>
            {
                Array.ForEach(parsed.GetValue(set) ?? [], assignment => settings.Assign(assignment));
                foreach (var flag in new[] { seconds, policy }.Where(flag => parsed.GetValue(flag) is not null))
                {
                    settings.Override(flag.Name.TrimStart('-'), parsed.GetValue(flag)!, flag.Name);
                }
            });
            var options = new HarnessOptions(
                AgentProgram.Current(),
                Existing(content, parsed, Directory.Exists, "a folder"),
                Existing(ardupilot, parsed, File.Exists, "a file. Name ArduPilot's build/sitl/bin/arducopter"),
                parsed.GetValue(keep));
            var summary = await LiveProgress.OnStandardErrorAsync(
                terminal => FleetPage.ShowDuringAsync(terminal, view => Harness.RunAsync(scenario, options, view, cancellation)));
            Console.WriteLine(parsed.GetValue(json) ? summary.ToJson() : summary.ToText());
            cancellation.ThrowIfCancellationRequested();
            return summary.Fleet.Users.Corrupt is > 0 and var corrupt
                ? throw new RunFailedException($"Users received {corrupt} bodies that do not match the catalog.")
                : CommandLine.Success;
        });
        return command;
    }

    private static Option<string> Option(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static string? Existing(Option<string> option, ParseResult parsed, Func<string, bool> exists, string expected) =>
        parsed.GetValue(option) is not { } path ? null
        : exists(path) ? Path.GetFullPath(path)
        : throw new BadInputException($"{option.Name}: \"{path}\" is not {expected}.");
}
