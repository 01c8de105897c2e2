using MQTTnet.Packets;
using MQTTnet.Protocol;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Telemetry;

/// <summary>
/// Keeps a node's latest report at the ground broker, as a retained message. The uplink is dear, so the connection is kept
/// between reports and never pinged, nothing queues while it is down, and failed attempts are charged to the budget too.
/// </summary>
internal sealed class TelemetryPublisher : IAsyncDisposable
{
    // TCP and IP headers cannot be seen from here. These allow for four segments a report, and twelve more a connection.
    private const int ReportOverhead = 4 * 52;
    private const int ConnectionOverhead = 12 * 52;

    private readonly string _topic;
    private readonly BrokerAccess _broker;
    private readonly ByteBudget _budget;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private MqttConnection? _connection;
    private long _charged;
    private long _bytes;
    private long _published;
    private long _skipped;
    private volatile string? _problem = "no report has been sent yet";

    /// <summary>Starts at once, with a first report.</summary>
    /// <param name="report">Gives the current payload, of 1 to <see cref="TelemetryReport.MaxPayloadBytes"/> bytes.</param>
    /// <exception cref="Core.BadInputException">The broker's address or CA file is wrong.</exception>
    public TelemetryPublisher(
        GroundBroker broker, string node, TimeSpan interval, long bytesPerDay, Func<ReadOnlyMemory<byte>> report)
    {
        _topic = Topics.Telemetry(node);
        _broker = broker.AccessFor(node, keepAlive: (2 * interval) + TimeSpan.FromMinutes(15));
        _budget = new ByteBudget(bytesPerDay, broker.Time);
        var timer = new PeriodicTimer(interval, broker.Time);
        _running = Task.Run(() => RunAsync(timer, report));
    }

    /// <summary>Both ways, with TLS and an allowance for TCP and IP. These are uplink bytes.</summary>
    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Reports that the broker has acknowledged.</summary>
    public long Published => Interlocked.Read(ref _published);

    /// <summary>Reports left out to keep within the budget.</summary>
    public long Skipped => Interlocked.Read(ref _skipped);

    /// <summary>Why the last attempt failed; null if it did not.</summary>
    public string? Problem => _problem;

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _connection?.Dispose();
    }

    private async Task RunAsync(PeriodicTimer timer, Func<ReadOnlyMemory<byte>> report)
    {
        using var stopping = _stop.Token.Register(timer.Dispose);
        do
        {
            if (!_budget.HasCredit)
            {
                Interlocked.Increment(ref _skipped);
                continue;
            }

            try
            {
                await PublishAsync(report());
                _problem = null;
                Interlocked.Increment(ref _published);
            }
            catch (Exception failure)
            {
                // Telemetry is the least of a node's duties, so no failure of it may go further than this.
                _problem = $"the broker at {_broker.Address}: {MqttConnection.Describe(failure)}";
            }
        }
        while (await timer.WaitForNextTickAsync());
    }

    private async Task PublishAsync(ReadOnlyMemory<byte> payload)
    {
        if (payload.Length is 0 or > TelemetryReport.MaxPayloadBytes)
        {
            throw new InvalidDataException(
                $"a report of {payload.Length} bytes was not sent; the limit is 1 to {TelemetryReport.MaxPayloadBytes}");
        }

        // QoS 1, because only an acknowledgement shows a refusal, or a connection that died while it was idle.
        var message = MqttPackets.Publish(_topic, payload);
        message.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        message.PacketIdentifier = 1;
        message.Retain = true;
        message.MessageExpiryInterval = TelemetryReport.LifetimeSeconds;

        var wasIdle = _connection is not null;
        try
        {
            await DeliverAsync(message);
        }
        catch (Exception failure) when (wasIdle && MqttConnection.IsFailure(failure) && _budget.HasCredit)
        {
            await DeliverAsync(message);
        }
    }

    private async Task DeliverAsync(MqttPublishPacket message)
    {
        var delivered = false;
        try
        {
            using var deadline = new Deadline(_broker.Timeout, _broker.Time, _stop.Token);
            if (_connection is null)
            {
                Charge(ConnectionOverhead);
                _connection = await _broker.DialAsync(deadline.Token);
                await _broker.LogInAsync(_connection, message, deadline.Token);
            }
            else
            {
                await _connection.SendAsync([message], deadline.Token);
            }

            while (!delivered)
            {
                delivered = await _connection.ReceiveFromBrokerAsync(deadline.Token) is MqttPubAckPacket;
            }
        }
        finally
        {
            Settle(keepConnection: delivered);
        }
    }

    private void Settle(bool keepConnection)
    {
        if (_connection is null)
        {
            return;
        }

        var total = _connection.BytesSent + _connection.BytesReceived;
        Charge(total - _charged + ReportOverhead);
        _charged = total;
        if (!keepConnection)
        {
            _connection.Dispose();
            (_connection, _charged) = (null, 0);
        }
    }

    private void Charge(long bytes)
    {
        _budget.Spend(bytes);
        Interlocked.Add(ref _bytes, bytes);
    }
}
