using System.Globalization;
using Microsoft.Extensions.Hosting.Systemd;

namespace UavAgent.Hosting;

/// <summary>
/// Feeds systemd's watchdog, each time only after the node's own thread has answered. A timer alone would keep a node whose state
/// machine has hung looking well, since it would still serve its hits.
/// </summary>
/// <param name="limit">How long systemd waits before it restarts the service.</param>
internal sealed class Watchdog(ISystemdNotifier systemd, TimeSpan limit, TimeProvider time)
{
    private static readonly ServiceState Alive = new("WATCHDOG=1");

    /// <returns>Null unless systemd is watching this process.</returns>
    public static Watchdog? IfAsked(ISystemdNotifier? systemd, TimeProvider time) =>
        systemd is { IsEnabled: true }
        && long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out var limit)
        && limit > 0
            ? new Watchdog(systemd, TimeSpan.FromMicroseconds(limit), time)
            : null;

    public async Task RunAsync(NodeLoop loop, CancellationToken cancellation)
    {
        while (true)
        {
            await loop.AskAsync(() => true).WaitAsync(cancellation);
            systemd.Notify(Alive);

            // A quarter leaves most of the limit for a long epoch.
            await Task.Delay(limit / 4, time, cancellation);
        }
    }
}
