using UavAgent.Anchor;
using UavAgent.Hosting;
using UavAgent.Peering.Telemetry;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>Keeps the publisher supplied with a fresh report, and puts what it spends on an anchor's uplink bill.</summary>
internal sealed class TelemetryReporter(NodeHost host, IFleetSource fleet, StatusSource status, TelemetrySettings settings)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    public async Task RunAsync(CancellationToken cancellation)
    {
        var (view, billed) = (await fleet.ReadFleetAsync(cancellation), 0L);
        await using var publisher = new TelemetryPublisher(
            settings.Broker,
            host.Parts.Options.Name,
            settings.Interval,
            settings.DailyBytes,
            () => Beacon.Encode(Volatile.Read(ref view), settings.Interval));
        using var timer = new PeriodicTimer(Interval, host.Parts.Time);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            var spent = new TelemetryStatus(publisher.Published, publisher.Skipped, publisher.Bytes);
            if (host is AnchorHost anchor && spent.Bytes > billed)
            {
                await host.Loop.DoAsync(() =>
                {
                    anchor.Anchor.SpendUplink(spent.Bytes - billed);
                    host.Changed = true;
                });
            }

            (status.Telemetry, billed) = (spent, spent.Bytes);
            host.Parts.Problems.Set("Telemetry", publisher.Problem);
            Volatile.Write(ref view, await fleet.ReadFleetAsync(cancellation));
        }
    }
}
