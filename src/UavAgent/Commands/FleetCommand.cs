using System.CommandLine;
using UavAgent.Core;
using UavAgent.Fleet;
using UavAgent.Fleet.Members;
using UavAgent.Input;
using UavAgent.Origin;

namespace UavAgent.Commands;

/// <summary>
/// <c>fleet init</c>, <c>add</c> and <c>revoke</c>: the plan goes to standard output, warnings to standard error.
/// </summary>
internal static class FleetCommand
{
    public static Command Create() =>
        new("fleet", "Make and change a fleet: its keys, and a bundle for each node.") { Init(), Add(), Revoke() };

    private static Command Init()
    {
        var sites = new Argument<string>("SITES.csv") { Description = "name, latitude, longitude; also altitude, elevation." };
        var ferries =
            new Option<int>("--ferries") { Description = "How many ferries fly the loop.", HelpName = "N", Required = true };
        var origin = new Option<string>("--origin") { Description = "Where anchors fetch the library.", HelpName = "URL|DIR" };
        var folder = FolderOption();
        var command = new Command("init", "Plan a fleet, or plan it again. Keys are kept, and so are options that are left out.")
        {
            sites, ferries, folder, origin,
        };
        var flight = new FlightFlags(command);
        command.SetAction(parsed =>
        {
            var (table, count) = (SitesFile.Read(parsed.GetRequiredValue(sites)), Count(parsed.GetValue(ferries)));
            var change = Run(parsed, new FleetFolder(parsed.GetRequiredValue(folder)), fleet => fleet.Describe(table, count) with
            {
                Origin = CheckOrigin(parsed.GetValue(origin)) ?? fleet.Origin,
                Flight = flight.Apply(parsed, fleet.Flight),
            });
            if (change.After.Origin is null)
            {
                Warn(parsed, "The anchors have no origin, so they have nothing to serve. Run this again with --origin URL.");
            }
        });
        return command;
    }

    private static Command Add()
    {
        var sites = new Option<string>("--sites") { Description = "Add an anchor at each new site.", HelpName = "SITES.csv" };
        var ferries = new Option<int>("--ferries") { Description = "Add this many ferries.", HelpName = "N" };
        var broker = new Option<string>("--broker") { Description = "Certify an external or ground broker.", HelpName = "NAME" };
        var folder = FolderOption();
        var command =
            new Command("add", "Add nodes to a fleet, and bring every bundle up to date.") { folder, sites, ferries, broker };
        command.SetAction(parsed =>
        {
            var table = parsed.GetValue(sites) is { } path ? SitesFile.Read(path) : [];
            var (count, name) = (Count(parsed.GetValue(ferries)), parsed.GetValue(broker));
            if (table.Count == 0 && count == 0 && name is null)
            {
                throw new BadInputException("There is nothing to add. Pass --sites FILE, --ferries N or --broker NAME.");
            }

            Run(parsed, Existing(parsed.GetRequiredValue(folder)), fleet =>
                (name is null ? fleet : fleet.AddBroker(name)).WithSites(table).AddFerries(count));
        });
        return command;
    }

    private static Command Revoke()
    {
        var names = new Argument<string[]>("NAME") { Description = "Nodes, or their sites.", Arity = ArgumentArity.OneOrMore };
        var folder = FolderOption();
        var command =
            new Command("revoke", "Shut lost or retired nodes out. It takes effect with the next catalog.") { names, folder };
        command.SetAction(parsed =>
        {
            Run(parsed, Existing(parsed.GetRequiredValue(folder)), fleet =>
                parsed.GetRequiredValue(names).Aggregate(fleet, (rest, name) => rest.Revoke(name)));
        });
        return command;
    }

    private static Option<string> FolderOption() =>
        new("--out") { Description = "The fleet's folder.", HelpName = "DIR", Required = true };

    private static FleetFolder Existing(string path) => new FleetFolder(path) is { Exists: true } folder
        ? folder
        : throw new BadInputException(
            $"--out: there is no fleet in {Spelling.Quote(path)}. Name the folder that `fleet init` wrote.");

    private static int Count(int ferries) =>
        ferries >= 0 ? ferries : throw new BadInputException($"--ferries is {ferries}. Give 0 or more.");

    private static string? CheckOrigin(string? origin)
    {
        using var client = origin is null ? null : new OriginClient(origin);
        return client is { IsFolder: true } ? Path.GetFullPath(client.Name) : origin;
    }

    private static FleetChange Run(ParseResult parsed, FleetFolder folder, Func<FleetRegister, FleetRegister> edit)
    {
        var change = folder.Change(edit);
        foreach (var line in ChangeReport.Of(change, folder))
        {
            parsed.InvocationConfiguration.Output.WriteLine(line);
        }

        foreach (var warning in change.Warnings)
        {
            Warn(parsed, warning);
        }

        return change;
    }

    private static void Warn(ParseResult parsed, string warning) =>
        parsed.InvocationConfiguration.Error.WriteLine($"Warning: {warning}");

    /// <summary>The options of <see cref="FlightProfile"/>, read as any other setting is.</summary>
    private sealed class FlightFlags
    {
        private readonly Option<string>[] _options =
        [
            new("--speed") { HelpName = "M/S", Description = "How fast ferries fly. [default: 10]" },
            new("--hover") { HelpName = "60s", Description = "How long a ferry stays at each anchor. [default: 60s]" },
            new("--endurance") { HelpName = "30min", Description = "One battery, less its reserve. [default: 30min]" },
            new("--altitude") { HelpName = "M", Description = "How high anchors hover, unless a site says. [default: 30]" },
            new("--separation") { HelpName = "M", Description = "The height between ferries. [default: 10]" },
            new("--range") { HelpName = "M", Description = "How far the fleet's Wi-Fi reaches. [default: 300]" },
        ];

        public FlightFlags(Command command) => Array.ForEach(_options, command.Options.Add);

        public FlightProfile Apply(ParseResult parsed, FlightProfile old)
        {
            var settings = Settings.Empty();
            foreach (var option in _options.Where(option => parsed.GetValue(option) is not null))
            {
                settings.Override(option.Name.TrimStart('-'), parsed.GetValue(option)!, option.Name);
            }

            var given = settings.Root;
            var flight = new FlightProfile
            {
                MetresPerSecond = given.Number("speed", old.MetresPerSecond, min: 1, max: 20),
                HoverSeconds = (int)given.Seconds("hover", old.HoverSeconds, min: 1, max: ushort.MaxValue).TotalSeconds,
                EnduranceSeconds = (int)given.Seconds("endurance", old.EnduranceSeconds, min: 1, max: 30 * 86_400).TotalSeconds,
                AnchorMetres = given.Number("altitude", old.AnchorMetres, FlightProfile.LowestHover, FlightProfile.HighestHover),
                SeparationMetres = given.Number("separation", old.SeparationMetres, min: 3, max: 100),
                RadioRangeMetres = given.Number("range", old.RadioRangeMetres, min: 50, max: 100_000),
            };
            settings.ThrowIfInvalid();
            return flight;
        }
    }
}
