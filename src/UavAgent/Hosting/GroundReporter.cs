using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Mavlink;
using UavAgent.Mavlink.Messages;
using UavAgent.Web;

namespace UavAgent.Hosting;

/// <summary>
/// Keeps the pilot informed through the flight controller's radio: a few named values, and a line when something changes.
/// </summary>
internal sealed class GroundReporter(IStatusSource source, FlightLink flight, TimeProvider time)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2);

    public async Task RunAsync(CancellationToken cancellation)
    {
        NodeStatus? before = null;
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            var status = await source.ReadStatusAsync(cancellation);
            foreach (var (name, value) in Values(status))
            {
                flight.SetNamedValue(name, value);
            }

            // A line sent with no autopilot listening is lost, so all is said again when one appears.
            var isHeard = status.Vehicle?.Connected == true;
            foreach (var (text, severity) in isHeard ? News(before, status) : [])
            {
                flight.SendStatusText($"UavAgent: {text}", severity);
            }

            before = isHeard ? status : null;
        }
    }

    public static IEnumerable<(string Name, double Value)> Values(NodeStatus status)
    {
        yield return ("UA_ITEMS", status.Cache.Items);
        yield return ("UA_CONTACT", status.Contacts);
        if (status.Role == NodeRole.Anchor)
        {
            yield return ("UA_AVAIL", 100 * (status.Availability ?? 0));
            yield return ("UA_PENDING", status.Pending);
            yield return ("UA_UP_MB", status.UplinkBytes / 1e6);
        }
    }

    public static IEnumerable<(string Text, Severity Severity)> News(NodeStatus? before, NodeStatus now)
    {
        if (now.CatalogVersion != before?.CatalogVersion)
        {
            yield return now.CatalogVersion == 0
                ? ("no catalog yet", Severity.Warning)
                : ($"ready, {now.CatalogItems} items listed", Severity.Info);
        }

        var (wasDown, isDown) = (before?.Uplink?.State == UplinkState.Down, now.Uplink?.State == UplinkState.Down);
        if (wasDown != isDown)
        {
            yield return isDown ? ("uplink down", Severity.Warning) : ("uplink up", Severity.Info);
        }

        foreach (var peer in now.Peers.InContact.Except(before?.Peers.InContact ?? []))
        {
            yield return ($"contact {peer}", Severity.Info);
        }
    }
}
