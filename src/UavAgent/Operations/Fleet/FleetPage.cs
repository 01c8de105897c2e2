using System.Net;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Hosting;
using UavAgent.Sitl.Reporting;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>
/// One operator page for a whole <c>sitl</c> run. It learns the agents' addresses as the harness announces them.
/// </summary>
internal sealed class FleetPage(IProgressView view, PolledFleet fleet) : IProgressView
{
    /// <summary>Serves the page on loopback for as long as <paramref name="run"/> lasts.</summary>
    public static async Task<T> ShowDuringAsync<T>(IProgressView view, Func<IProgressView, Task<T>> run)
    {
        using var fleet = new PolledFleet(TimeProvider.System);
        using var stop = new CancellationTokenSource();
        await using var port = await WebPort.StartAsync(
            "admin",
            new IPEndPoint(IPAddress.Loopback, 0),
            NullLoggerFactory.Instance,
            AdminSite.ConfigureKestrel,
            app => AdminSite.Map(app, fleet, token: null));
        view.Note($"The whole fleet: {port.Url}");
        var polling = fleet.RunAsync(stop.Token);
        try
        {
            return await run(new FleetPage(view, fleet));
        }
        finally
        {
            await stop.CancelAsync();
            await polling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Note(string text) => view.Note(text);

    public void Show(FleetReport report) => view.Show(report);

    public void Announce(string node, Sitl.Agents.AgentAddresses addresses)
    {
        if (addresses.Admin is { } admin)
        {
            fleet.Follow(node, admin);
        }

        view.Announce(node, addresses);
    }
}
