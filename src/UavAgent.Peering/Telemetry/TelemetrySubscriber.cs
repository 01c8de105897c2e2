using MQTTnet.Packets;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Telemetry;

/// <summary>
/// Follows a fleet's reports at the ground broker: first the latest of each node, then each new one. It reconnects by itself.
/// It passes on at most <see cref="FleetPlan.MaxNodes"/> names, so a table of the latest reports is bounded.
/// </summary>
internal sealed class TelemetrySubscriber : IAsyncDisposable
{
    private readonly Action<TelemetryReport> _received;
    private readonly HashSet<string> _nodes = [];
    private readonly BrokerSubscription _subscription;
    private long _ignored;

    /// <param name="name">This node's, which is the user name unless the broker's settings give one.</param>
    /// <param name="received">Called for one report at a time. Nothing is read from the broker meanwhile.</param>
    /// <exception cref="Core.BadInputException">The broker's address or CA file is wrong.</exception>
    public TelemetrySubscriber(GroundBroker broker, string name, Action<TelemetryReport> received)
    {
        _received = received;
        _subscription = new BrokerSubscription(broker.AccessFor(name), Topics.Telemetry("+"), (_, message) =>
        {
            if (!TryDeliver(message))
            {
                Interlocked.Increment(ref _ignored);
            }

            return ValueTask.CompletedTask;
        });
    }

    /// <summary>Null while subscribed.</summary>
    public string? Problem => _subscription.Problem;

    /// <summary>Messages that were empty, too large, badly named or from one node too many, or made the callback throw.</summary>
    public long Ignored => Interlocked.Read(ref _ignored);

    public ValueTask DisposeAsync() => _subscription.DisposeAsync();

    private bool TryDeliver(MqttPublishPacket message)
    {
        if (Topics.ReporterOf(message.Topic) is not { } node
            || message.Payload.Length is 0 or > TelemetryReport.MaxPayloadBytes
            || (_nodes.Count == FleetPlan.MaxNodes && !_nodes.Contains(node)))
        {
            return false;
        }

        _nodes.Add(node);
        var left = message.MessageExpiryInterval;
        var age = left is > 0 and <= TelemetryReport.LifetimeSeconds ? TelemetryReport.LifetimeSeconds - left : 0;
        try
        {
            _received(new TelemetryReport(node, MqttPackets.PayloadOf(message), TimeSpan.FromSeconds(age)));
            return true;
        }
        catch (Exception)
        {
            // Reconnecting would only bring the same retained report again, ahead of the other nodes'.
            return false;
        }
    }
}
