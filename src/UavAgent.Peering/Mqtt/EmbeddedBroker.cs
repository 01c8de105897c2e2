using System.Net;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Server;
using UavAgent.Core;
using UavAgent.Peering.Links;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// MQTTnet's broker behind a listener of our own, which limits connections and guards each (<see cref="BrokerClient"/>).
/// The anchor is not a client of it. It takes what peers publish in-process, and writes to their connections directly,
/// because the broker's queues drop messages where a socket pushes back.
/// </summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private readonly Socket _listener;
    private readonly PeerOptions _options;
    private readonly LinkTable _links;
    private readonly Doorway _doorway = new();
    private readonly MqttServer _server;
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _gate = new();

    // Oldest first.
    private readonly List<(BrokerClient Client, Task Serving)> _clients = [];
    private Task _accepting = Task.CompletedTask;

    private EmbeddedBroker(Socket listener, PeerOptions options, LinkTable links)
    {
        (_listener, _options, _links) = (listener, options, links);
        EndPoint = (IPEndPoint)listener.LocalEndPoint!;
        _server = new MqttServer(new MqttServerOptions(), [_doorway], MqttNetNullLogger.Instance);
        _server.ValidatingConnectionAsync += connecting =>
        {
            connecting.SessionItems[nameof(BrokerClient)] = connecting.ChannelAdapter;
            return Task.CompletedTask;
        };
        _server.InterceptingPublishAsync += published =>
        {
            published.ProcessPublish = false;
            var client = (BrokerClient)published.SessionItems[nameof(BrokerClient)]!;
            return client.PublishedAsync(MqttPackets.Flatten(published.ApplicationMessage.Payload));
        };
    }

    public IPEndPoint EndPoint { get; }

    public static async Task<EmbeddedBroker> StartAsync(IPEndPoint endPoint, PeerOptions options, LinkTable links)
    {
        var broker = new EmbeddedBroker(Listen(endPoint), options, links);
        await broker._server.StartAsync();
        broker._accepting = Task.Run(broker.AcceptAsync);
        return broker;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Dispose();
        Task serving;
        lock (_gate)
        {
            serving = Task.WhenAll(_clients.Select(entry => entry.Serving));
        }

        await serving;
        _server.Dispose();
    }

    private static Socket Listen(IPEndPoint endPoint)
    {
        Socket? listener = null;
        try
        {
            listener = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                listener.DualMode = true;
            }

            listener.Bind(endPoint);
            listener.Listen();
            return listener;
        }
        catch (SocketException failure)
        {
            listener?.Dispose();
            var remedy = failure.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? "Stop the program that uses the port, or choose another."
                : "Choose an address of this machine and a port above 1023.";
            throw new RunFailedException($"Cannot listen for peers on {endPoint}: {failure.Message}. {remedy}", failure);
        }
    }

    private async Task AcceptAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            Socket? socket = null;
            try
            {
                socket = await _listener.AcceptAsync(_stop.Token);
                Admit(new BrokerClient(new MqttConnection(socket), _options, _links));
            }
            catch (Exception failure) when (MqttConnection.IsFailure(failure))
            {
                // A client that left at once, or no file descriptors just now. The pause keeps the second from spinning.
                socket?.Dispose();
                await Task.Delay(10, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Drops the oldest handshake rather than the newest, so that idle sockets cannot keep a ferry out.</summary>
    private void Admit(BrokerClient client)
    {
        lock (_gate)
        {
            var handshakes = _clients.Select(entry => entry.Client).Where(other => other.IsWithoutLink).ToList();
            foreach (var oldest in handshakes.SkipLast(_options.MaxHandshakes - 1))
            {
                oldest.Shed();
            }

            _clients.Add((client, Task.Run(() => ServeAsync(client))));
        }
    }

    private async Task ServeAsync(BrokerClient client)
    {
        try
        {
            await client.RunAsync(_doorway.ClientHandler!, _stop.Token);
        }
        finally
        {
            client.Dispose();
            lock (_gate)
            {
                _clients.RemoveAll(entry => entry.Client == client);
            }
        }
    }

    /// <summary>How MQTTnet lends us its handler for a connection.</summary>
    private sealed class Doorway : IMqttServerAdapter
    {
        public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

        public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger) => Task.CompletedTask;

        public Task StopAsync() => Task.CompletedTask;

        public void Dispose() => ClientHandler = null;
    }
}
