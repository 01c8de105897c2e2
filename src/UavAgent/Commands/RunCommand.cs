using System.CommandLine;
using UavAgent.Configuration;
using UavAgent.Hosting;

namespace UavAgent.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command(
            "run", "Run this node, as an anchor or a ferry. Flags override UAV_AGENT_* variables, which override the file.");
        var flags = new NodeFlags(command);
        command.SetAction((parsed, cancellation) =>
            AgentService.RunAsync(AgentOptionsReader.Read(flags.Gather(parsed)), cancellation));
        return command;
    }
}
