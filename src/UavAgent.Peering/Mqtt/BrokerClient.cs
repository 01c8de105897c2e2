using System.Net;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Links;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// One connection to the embedded broker, which carries one contact. MQTTnet sees only the packets that pass here: a CONNECT,
/// one subscription to the node's own topic, and QoS 0 messages on its own topic. Anything else would let a client speak as
/// another, or grow one of the broker's tables (wills, retained messages, aliases, unsent acknowledgements).
/// </summary>
internal sealed class BrokerClient(MqttConnection connection, PeerOptions options, LinkTable links) : IMqttChannelAdapter
{
    private readonly CancellationTokenSource _over = new();
    private string? _name;
    private string? _ownTopic;
    private bool _subscribed;
    private MqttPacket? _lastWords;
    private string _cause = "the connection was closed";
    private volatile Task? _contact;
    private volatile bool _shed;

    public bool IsWithoutLink => !_shed && _contact is null or { IsCompleted: true };

    long IMqttChannelAdapter.BytesReceived => connection.BytesReceived;

    long IMqttChannelAdapter.BytesSent => connection.BytesSent;

    X509Certificate2? IMqttChannelAdapter.ClientCertificate => null;

    EndPoint? IMqttChannelAdapter.RemoteEndPoint => null;

    EndPoint? IMqttChannelAdapter.LocalEndPoint => null;

    bool IMqttChannelAdapter.IsSecureConnection => options.Credentials is not null;

    MqttPacketFormatterAdapter IMqttChannelAdapter.PacketFormatterAdapter => connection.Formatter;

    public async Task RunAsync(Func<IMqttChannelAdapter, Task> broker, CancellationToken stop)
    {
        using var stopping = stop.Register(_over.Cancel);
        using var deadline = options.Time.CreateTimer(
            _ => ShedIfStillGreeting(), null, options.HandshakeTimeout, Timeout.InfiniteTimeSpan);
        try
        {
            if (options.Credentials is { } credentials)
            {
                var certificate = await connection.AcceptTlsAsync(FleetTls.Server(credentials), _over.Token);
                _name = FleetTls.IdentifyClient(options, certificate);
            }

            await broker(this);
        }
        catch (Exception failure) when (MqttConnection.IsFailure(failure))
        {
            Fail(failure);
        }

        links.Lose(connection, _cause);
        await connection.CloseAsync(_lastWords);
    }

    public async Task PublishedAsync(ReadOnlyMemory<byte> payload)
    {
        if (_contact is not null && payload.Span is [(byte)PacketKind.Hello, ..])
        {
            options.Counters.Count(PeerFault.Duplicate);
        }
        else if (await links.ReceiveAsync(connection, isShared: false, _name!, payload) is { } contact)
        {
            _contact = contact;
            _ = contact.ContinueWith(_ => _over.Cancel(), TaskScheduler.Default);
        }
    }

    public void Shed()
    {
        _shed = true;
        options.Counters.Count(PeerFault.Shed);
        connection.Abort();
    }

    public void Dispose() => connection.Dispose();

    /// <returns>Null when the connection is over.</returns>
    async Task<MqttPacket?> IMqttChannelAdapter.ReceivePacketAsync(CancellationToken cancellationToken)
    {
        try
        {
            MqttPacket packet;
            while ((packet = await connection.ReceiveAsync(_over.Token)) is MqttPingReqPacket && _ownTopic is not null)
            {
                // Answered here, so that a client that pings and never reads is held up instead of queued for.
                await connection.SendAsync([MqttPingRespPacket.Instance], _over.Token);
            }

            return _ownTopic is null ? CheckConnect(packet) : Check(packet);
        }
        catch (Exception failure) when (MqttConnection.IsFailure(failure))
        {
            Fail(failure);
            return null;
        }
    }

    Task IMqttChannelAdapter.SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttConnAckPacket accepted)
        {
            accepted.MaximumPacketSize = PacketReader.MaxPacketBytes;
            accepted.MaximumQoS = MqttQualityOfServiceLevel.AtMostOnce;
            accepted.RetainAvailable = false;
            accepted.TopicAliasMaximum = 0;
        }

        return connection.SendAsync([packet], _over.Token).AsTask();
    }

    Task IMqttChannelAdapter.ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    Task IMqttChannelAdapter.DisconnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    void IMqttChannelAdapter.ResetStatistics()
    {
        // The counts are the link's sign of life, so they only ever rise.
    }

    private MqttConnectPacket CheckConnect(MqttPacket packet)
    {
        if (packet is not MqttConnectPacket connect)
        {
            throw new BadPacketException(PeerFault.Malformed, "the first packet was not CONNECT");
        }

        _name ??= connect.Username;
        if (_name is null || !FleetPlan.IsValidName(_name))
        {
            throw new RefusedException("the user name must be the node's name");
        }

        _ownTopic = Topics.Up(options.Name, _name);

        // A fresh id, so that no client can take over another's session. No keep-alive, since MQTTnet times it by the wall
        // clock, which jumps when GPS sets it; the link watches for silence itself.
        return new MqttConnectPacket { ClientId = Guid.NewGuid().ToString(), CleanSession = true };
    }

    private MqttPacket Check(MqttPacket packet)
    {
        switch (packet)
        {
            case MqttPublishPacket { QualityOfServiceLevel: MqttQualityOfServiceLevel.AtMostOnce } publish
                when publish.Topic == _ownTopic && !publish.Retain && publish.TopicAlias == 0:
            case MqttDisconnectPacket:
                return packet;
            case MqttSubscribePacket { TopicFilters: [var filter] }
                when !_subscribed && filter.Topic == Topics.Down(options.Name, _name!):
                _subscribed = true;
                return packet;
            default:
                throw new RefusedException($"this is {options.Name}, where {_name} may use only its own two topics, at QoS 0");
        }
    }

    private void Fail(Exception failure)
    {
        _cause = MqttConnection.Describe(failure);
        options.Counters.CountIfPeersFault(failure);
        if (failure is RefusedException or AuthenticationException)
        {
            options.Counters.Count(PeerFault.Refused);
        }

        if (failure is RefusedException)
        {
            _lastWords = _ownTopic is null
                ? new MqttConnAckPacket { ReasonCode = MqttConnectReasonCode.NotAuthorized, ReasonString = _cause }
                : new MqttDisconnectPacket { ReasonCode = MqttDisconnectReasonCode.NotAuthorized, ReasonString = _cause };
        }
    }

    private void ShedIfStillGreeting()
    {
        if (_contact is null && !_shed)
        {
            Shed();
        }
    }
}
