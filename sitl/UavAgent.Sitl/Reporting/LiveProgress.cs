using Spectre.Console;
using Spectre.Console.Rendering;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Reporting;

/// <summary>Progress for a terminal: notes scroll above a table of the nodes, which is redrawn in place.</summary>
internal sealed class LiveProgress(IAnsiConsole console, LiveDisplayContext display) : IProgressView
{
    private static readonly string[] Counts = ["Battery", "Cache", "Ferry", "Uplink", "Waiting", "Contacts"];

    /// <summary>Runs the work with the view that suits standard error.</summary>
    public static Task<T> OnStandardErrorAsync<T>(Func<IProgressView, Task<T>> work)
    {
        var console = Console.IsErrorRedirected ? null : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) });
        return console is { Profile.Capabilities.Ansi: true }
            ? console.Live(Text.Empty).AutoClear(true).StartAsync(display => work(new LiveProgress(console, display)))
            : work(new PlainProgress(Console.Error));
    }

    public static string Doing(NodeReport node) => node.Vehicle.Phase switch
    {
        _ when !node.IsRunning => "agent down",
        FlightPhase.Booting => "no fix yet",
        FlightPhase.TakingOff => "taking off",
        FlightPhase.Landing => "landing",
        FlightPhase.Landed => "landed",
        _ when node.Role == NodeRole.Anchor => "hovering",
        _ => node.Near is null ? "in transit" : $"at {node.Near}",
    };

    public void Note(string text) => console.Write(new Text(text + Environment.NewLine));

    public void Show(FleetReport report) => display.UpdateTarget(Render(report));

    private static Rows Render(FleetReport report)
    {
        var table = new Table().Border(TableBorder.Simple).AddColumn("Node").AddColumn(new TableColumn("State").Width(10));
        table.AddColumns([.. Counts.Select(title => new TableColumn(title).RightAligned())]);
        foreach (var node in report.Nodes)
        {
            var served = node.Users.Served;
            string[] users = node.Role == NodeRole.Anchor
                ? [$"{served.Cache}", $"{served.Ferry}", $"{served.Uplink}", $"{node.Waiting}"]
                : ["", "", "", ""];
            Style state = !node.IsRunning ? Color.Red : node.Near is null ? Style.Plain : Color.Green;
            IRenderable[] cells =
            [
                new Text(node.Name), new Text(Doing(node), state), new Text($"{node.Vehicle.BatteryPercent}%"),
                .. users.Select(count => new Text(count)), new Text($"{node.Status.Contacts}"),
            ];
            table.AddRow(cells);
        }

        return new Rows(
            table,
            new Text(
                $"{report.Stage}: {report.Elapsed.TotalSeconds:0} of {report.Duration.TotalSeconds:0} s. "
                + $"Availability {report.Users.Availability:0%}, uplink {ByteSize.Format(report.UplinkBytes)}.",
                new Style(decoration: Decoration.Bold)));
    }
}
