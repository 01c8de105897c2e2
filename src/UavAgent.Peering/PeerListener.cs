using System.Net;
using MQTTnet.Packets;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Peering.Links;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering;

/// <summary>An anchor's end of contacts: it accepts ferries and neighbours, through its own broker or an external one.</summary>
internal sealed class PeerListener : IAsyncDisposable
{
    private readonly LinkTable _links;
    private readonly IAsyncDisposable _broker;

    private PeerListener(LinkTable links, IAsyncDisposable broker) => (_links, _broker) = (links, broker);

    /// <summary>Where the embedded broker listens; null with an external one.</summary>
    public IPEndPoint? EndPoint => (_broker as EmbeddedBroker)?.EndPoint;

    /// <summary>Why the external broker cannot be used just now; null while peers can reach this node.</summary>
    public string? Problem => (_broker as BrokerSubscription)?.Problem;

    /// <summary>Starts the embedded broker. Port 0 picks a free one.</summary>
    /// <exception cref="RunFailedException">The endpoint cannot be bound.</exception>
    public static async Task<PeerListener> StartAsync(
        PeerOptions options, IBodyStore store, IPeerEvents events, IPEndPoint endPoint)
    {
        var links = new LinkTable(options, store, events);
        return new PeerListener(links, await EmbeddedBroker.StartAsync(endPoint, options, links));
    }

    /// <summary>Listens as a client of an external broker, which may be down now or later: see <see cref="Problem"/>.</summary>
    /// <exception cref="BadInputException">The address is not HOST:PORT.</exception>
    public static PeerListener StartExternal(PeerOptions options, IBodyStore store, IPeerEvents events, string brokerHostPort)
    {
        var links = new LinkTable(options, store, events);
        var broker = new BrokerAccess(brokerHostPort, options.Name)
        {
            Tls = () => options.Credentials is null ? null : FleetTls.Client(options, options.Name),
            Timeout = options.SilenceTimeout,
            Time = options.Time,
        };

        return new PeerListener(links, new BrokerSubscription(broker, Topics.Up(options.Name, "+"), ReceiveAsync, links.Lose));

        async ValueTask ReceiveAsync(MqttConnection connection, MqttPublishPacket message)
        {
            if (Topics.DialerOf(message.Topic, options.Name) is { } dialer)
            {
                await links.ReceiveAsync(connection, isShared: true, dialer, MqttPackets.PayloadOf(message));
            }
            else
            {
                options.Counters.Count(PeerFault.Malformed);
            }
        }
    }

    /// <summary>Closes every link, and returns once each has been reported closed.</summary>
    public async ValueTask DisposeAsync()
    {
        await _links.CloseAsync();
        await _broker.DisposeAsync();
    }
}
