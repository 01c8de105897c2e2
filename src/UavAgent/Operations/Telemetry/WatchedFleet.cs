using System.Collections.Concurrent;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Telemetry;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>A fleet as its reports at the ground broker show it.</summary>
internal sealed class WatchedFleet : IFleetSource, IAsyncDisposable
{
    /// <summary>For a slow link, on top of three reports missed.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, string> _unreadable = new();
    private readonly FleetBoard _board;
    private readonly TelemetrySubscriber _subscriber;

    /// <param name="name">What to log in as, unless the broker's settings name a user.</param>
    public WatchedFleet(GroundBroker broker, string name, FleetPlan? plan)
    {
        _board = new FleetBoard(plan, broker.Time);
        _subscriber = new TelemetrySubscriber(broker, name, Receive);
    }

    public ValueTask<FleetView> ReadFleetAsync(CancellationToken cancellation)
    {
        var view = _board.Read();
        FleetProblem[] broker = _subscriber.Problem is { } problem ? [new(null, $"Ground broker: {problem}")] : [];
        var unreadable = _unreadable.Select(node => new FleetProblem(node.Key, $"Its last report was ignored. {node.Value}"));
        return new(view with { Problems = [.. broker, .. unreadable, .. view.Problems] });
    }

    /// <summary>Lists of items would not fit the budget.</summary>
    public ValueTask<Inventory?> ReadInventoryAsync(InventoryQuery query, CancellationToken cancellation) => new(result: null);

    public ValueTask DisposeAsync() => _subscriber.DisposeAsync();

    private void Receive(TelemetryReport report)
    {
        try
        {
            var beacon = Beacon.Decode(report.Payload.Span);
            _board.Post(report.Node, beacon.ToView(report.Node), report.Age, (3 * TimeSpan.FromSeconds(beacon.Every)) + Grace);
            _unreadable.TryRemove(report.Node, out _);
        }
        catch (InvalidDataException error)
        {
            _unreadable[report.Node] = error.Message;
        }
    }
}
