using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Configuration;
using UavAgent.Hosting;
using UavAgent.Input;
using UavAgent.Operations;
using UavAgent.Peering.Security;
using UavAgent.Web.Admin;

namespace UavAgent.Commands;

/// <summary>
/// <c>watch</c>: the operator page of a whole fleet, on the ground. Its address is the one line on standard output.
/// </summary>
internal static class WatchCommand
{
    private static readonly IPEndPoint UsualAdmin = new(IPAddress.Loopback, 8081);

    public static Command Create()
    {
        var broker =
            new Option<string>("--broker") { HelpName = "HOST:PORT", Description = "The broker that the fleet reports to." };
        var fleet =
            new Option<string>("--fleet") { HelpName = "FILE", Description = "The fleet file, to draw sites and routes." };
        var command = new Command("watch", "Show the whole fleet on one operator page, from its telemetry.") { broker, fleet };
        var flags = new NodeFlags(command, "admin");
        command.SetAction((parsed, cancellation) =>
        {
            var settings = flags.Gather(parsed);
            foreach (var (key, flag) in new[] { ("telemetry.broker", broker), ("fleetFile", fleet) })
            {
                if (parsed.GetValue(flag) is { } value)
                {
                    settings.Override(key, value, flag.Name);
                }
            }

            return WatchAsync(settings, parsed.InvocationConfiguration.Output, cancellation);
        });
        return command;
    }

    private static async Task WatchAsync(Settings settings, TextWriter output, CancellationToken cancellation)
    {
        var root = settings.Root;
        var (plan, admin) = (AgentOptionsReader.ReadFleet(settings), AgentOptionsReader.ReadEndPoint(root, "admin"));
        var (token, security) = (AdminToken.Read(root, admin), root.Section("security"));
        var credentials = (security.Path("ca"), security.Path("certificate"), security.Path("key")) is ({ } ca, { } own, { } key)
            ? NodeCredentials.Load(ca, own, key)
            : null;
        var telemetry = TelemetrySettings.Read(root, credentials);
        if (!root.Has("telemetry"))
        {
            root.Reject("telemetry", "There is no broker to watch. Pass --broker HOST:PORT.");
        }

        settings.ThrowIfInvalid();
        await using var fleet = new WatchedFleet(telemetry!.Broker, credentials?.Name ?? "watch", plan);
        await using var page = await WebPort.StartAsync(
            "admin", admin ?? UsualAdmin, NullLoggerFactory.Instance, AdminSite.ConfigureKestrel,
            app => AdminSite.Map(app, fleet, token));
        await output.WriteLineAsync($"Operator page: {page.Url}");
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
