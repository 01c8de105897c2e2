using MQTTnet.Packets;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// Stays subscribed to one filter at an external broker, and reconnects for as long as it lives. It reads the next message
/// only when the last has been handled, so nothing queues here.
/// </summary>
internal sealed class BrokerSubscription : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private readonly BrokerAccess _broker;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private volatile string? _problem;

    /// <param name="lost">Told of each connection that ends, and why.</param>
    public BrokerSubscription(
        BrokerAccess broker, string filter, MessageHandler received, Action<MqttConnection, string>? lost = null)
    {
        _broker = broker;
        _problem = $"connecting to the broker at {broker.Address}";
        _running = Task.Run(() => RunAsync(filter, received, lost));
    }

    public delegate ValueTask MessageHandler(MqttConnection connection, MqttPublishPacket message);

    /// <summary>Null while subscribed.</summary>
    public string? Problem => _problem;

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
    }

    private async Task RunAsync(string filter, MessageHandler received, Action<MqttConnection, string>? lost)
    {
        var pause = FirstPause;
        while (!_stop.IsCancellationRequested)
        {
            MqttConnection? connection = null;
            try
            {
                connection = await _broker.DialAsync(_stop.Token);
                await _broker.LogInAsync(connection, MqttPackets.Subscribe(filter), _stop.Token);
                await ListenAsync(connection, received);
            }
            catch (Exception failure)
            {
                // Whatever it was, the operator sees it in Problem, and a node in the air can only try again.
                pause = _problem is null ? FirstPause : TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, LongestPause.Ticks));
                _problem = $"the broker at {_broker.Address}: {MqttConnection.Describe(failure)}";
                if (connection is not null)
                {
                    lost?.Invoke(connection, _problem);
                    connection.Dispose();
                }
            }

            await Task.Delay(pause, _broker.Time, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ListenAsync(MqttConnection connection, MessageHandler received)
    {
        using var timer = new PeriodicTimer(_broker.Timeout / 2, _broker.Time);
        using var stopping = _stop.Token.Register(connection.Abort);
        _ = KeepAliveAsync(connection, timer);
        while (true)
        {
            switch (await connection.ReceiveFromBrokerAsync(_stop.Token))
            {
                case MqttSubAckPacket:
                    _problem = null;
                    break;
                case MqttPublishPacket publish:
                    await received(connection, publish);
                    break;
            }
        }
    }

    /// <summary>Pings twice in each timeout, and breaks the connection if a whole one passes in silence.</summary>
    private static async Task KeepAliveAsync(MqttConnection connection, PeriodicTimer timer)
    {
        var (heard, silentTicks) = (0L, 0);
        var ping = Task.CompletedTask;
        while (silentTicks < 2 && await timer.WaitForNextTickAsync())
        {
            (heard, silentTicks) = (connection.BytesReceived, connection.BytesReceived == heard ? silentTicks + 1 : 0);

            // Not awaited: a write to a dead broker blocks, and this loop is what ends that.
            ping = ping.IsCompleted ? connection.SendAsync([MqttPingReqPacket.Instance], CancellationToken.None).AsTask() : ping;
        }

        connection.Abort();
        await ping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
