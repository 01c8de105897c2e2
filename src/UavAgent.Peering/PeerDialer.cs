using System.Security.Cryptography;
using MQTTnet.Packets;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Links;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering;

/// <summary>Makes contacts with anchors, for a ferry or a neighbour. It works alike with any broker.</summary>
internal sealed class PeerDialer(PeerOptions options, IBodyStore store, IPeerEvents events)
{
    /// <summary>Tries once, and runs the contact until it ends. Cancelling ends it too, and does not throw.</summary>
    public async Task<ContactResult> ContactAsync(string anchorName, string hostPort, CancellationToken cancellation)
    {
        MqttConnection? connection = null;
        try
        {
            var tls = options.Credentials is null ? null : FleetTls.Client(options, anchorName);
            connection = await MqttConnection.DialAsync(hostPort, options.ConnectTimeout, options.Time, cancellation);
            using var deadline = new Deadline(options.HandshakeTimeout, options.Time, cancellation);
            await connection.SecureAsync(tls, deadline.Token);
            var link = await GreetAsync(connection, anchorName, deadline.Token);
            return new ContactResult(ContactOutcome.Ended, await RunAsync(connection, link, cancellation));
        }
        catch (RefusedException refusal)
        {
            options.Counters.Count(PeerFault.Refused);
            return new ContactResult(ContactOutcome.Refused, refusal.Message);
        }
        catch (Exception failure) when (MqttConnection.IsFailure(failure))
        {
            options.Counters.CountIfPeersFault(failure);
            var cause = cancellation.IsCancellationRequested ? "cancelled" : MqttConnection.Describe(failure);
            return new ContactResult(ContactOutcome.Unreachable, $"{anchorName} at {hostPort}: {cause}");
        }
        finally
        {
            connection?.Dispose();
        }
    }

    /// <summary>CONNECT, SUBSCRIBE and the hello leave together, as MQTT allows, so the greeting costs one round trip.</summary>
    private async Task<PeerLink> GreetAsync(MqttConnection connection, string anchor, CancellationToken cancellation)
    {
        var contact = BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong)));
        var up = Topics.Up(anchor, options.Name);
        var connect = MqttPackets.Connect(options.Name, options.SilenceTimeout);

        // An external broker sees the connection break; this is how the anchor behind it hears of that.
        connect.WillFlag = true;
        connect.WillTopic = up;
        connect.WillMessage = Packet.Bye(contact, "its connection to the broker was lost").ToArray();

        var hello = new Packet(PacketKind.Hello, contact, 0, Greeting.Write(options, contact, anchor));
        await connection.SendAsync(
            [connect, MqttPackets.Subscribe(Topics.Down(anchor, options.Name)), MqttPackets.Publish(up, hello.ToArray())],
            cancellation);

        while (true)
        {
            if (!Packet.TryParse(MqttPackets.PayloadOf(await connection.ReceivePublishAsync(cancellation)), out var packet))
            {
                options.Counters.Count(PeerFault.Malformed);
            }
            else if (packet.Contact == contact && packet.Kind == PacketKind.Bye)
            {
                throw new RefusedException($"{anchor} refused: {packet.Reason}");
            }
            else if (packet.Contact == contact && packet.Kind == PacketKind.Welcome)
            {
                var peer = Greeting.Read(packet, anchor, options);
                return peer.Role == NodeRole.Anchor
                    ? new PeerLink(peer, new Route(connection, up, contact, IsShared: false), options, store, events)
                    : throw new RefusedException($"{anchor} is not an anchor");
            }
            else
            {
                options.Counters.Count(PeerFault.Late);
            }
        }
    }

    private async Task<string> RunAsync(MqttConnection connection, PeerLink link, CancellationToken cancellation)
    {
        using var ended = new CancellationTokenSource();
        using var stopping = cancellation.Register(() => link.Close($"{options.Name} ended the contact"));
        var running = link.RunAsync(welcome: null, predecessor: Task.CompletedTask);
        var reading = ReadAsync(connection, link, ended.Token);
        var reason = await running;
        await ended.CancelAsync();
        await reading;
        await connection.CloseAsync(new MqttDisconnectPacket());
        return reason;
    }

    private async Task ReadAsync(MqttConnection connection, PeerLink link, CancellationToken ended)
    {
        try
        {
            while (true)
            {
                if (Packet.TryParse(MqttPackets.PayloadOf(await connection.ReceivePublishAsync(ended)), out var packet))
                {
                    link.Receive(packet);
                }
                else
                {
                    options.Counters.Count(PeerFault.Malformed);
                }
            }
        }
        catch (Exception failure) when (MqttConnection.IsFailure(failure))
        {
            options.Counters.CountIfPeersFault(failure);
            link.Lose(MqttConnection.Describe(failure));
        }
    }
}
