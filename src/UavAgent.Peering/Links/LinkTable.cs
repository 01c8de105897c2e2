using UavAgent.Core.Bodies;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>A listener's links, one for each peer. It answers hellos, and passes every other packet to its link.</summary>
internal sealed class LinkTable(PeerOptions options, IBodyStore store, IPeerEvents events)
{
    private const int RememberedContacts = 256;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, PeerLink> _current = [];

    // Also holds links that have been replaced, until their owner has let them go.
    private readonly Dictionary<PeerLink, Task> _running = [];
    private readonly Queue<ulong> _recentContacts = new();
    private bool _closed;

    /// <param name="dialer">The sender, for whom the broker vouches.</param>
    /// <returns>If the packet was a new hello, a task that ends when its contact does: at once, if it was refused.</returns>
    public async ValueTask<Task?> ReceiveAsync(
        MqttConnection connection, bool isShared, string dialer, ReadOnlyMemory<byte> payload)
    {
        if (!Packet.TryParse(payload, out var packet))
        {
            options.Counters.Count(PeerFault.Malformed);
            return null;
        }

        if (packet.Kind != PacketKind.Hello)
        {
            Forward(connection, dialer, packet);
            return null;
        }

        if (!IsNew(packet.Contact))
        {
            options.Counters.Count(PeerFault.Duplicate);
            return null;
        }

        var route = new Route(connection, Topics.Down(options.Name, dialer), packet.Contact, isShared);
        try
        {
            return Open(Admit(packet, dialer), route);
        }
        catch (RefusedException refusal)
        {
            options.Counters.Count(PeerFault.Refused);
            await route.SendAsync(Packet.Bye(packet.Contact, refusal.Message).ToArray());
            return Task.CompletedTask;
        }
    }

    /// <summary>Ends the links that ran over a connection that is gone.</summary>
    public void Lose(MqttConnection connection, string reason)
    {
        lock (_gate)
        {
            foreach (var link in _current.Values.Where(link => link.Route.Connection == connection))
            {
                link.Lose(reason);
            }
        }
    }

    public Task CloseAsync()
    {
        lock (_gate)
        {
            _closed = true;
            foreach (var link in _current.Values)
            {
                link.Close($"{options.Name} is stopping");
            }

            return Task.WhenAll(_running.Values);
        }
    }

    private void Forward(MqttConnection connection, string dialer, Packet packet)
    {
        PeerLink? link;
        lock (_gate)
        {
            link = _current.GetValueOrDefault(dialer);
        }

        if (link?.Route.Connection == connection)
        {
            link.Receive(packet);
        }
        else
        {
            options.Counters.Count(PeerFault.Late);
        }
    }

    /// <summary>A hello that comes again must not displace the live link.</summary>
    private bool IsNew(ulong contact)
    {
        lock (_gate)
        {
            if (_recentContacts.Contains(contact))
            {
                return false;
            }

            _recentContacts.Enqueue(contact);
            if (_recentContacts.Count > RememberedContacts)
            {
                _recentContacts.Dequeue();
            }

            return true;
        }
    }

    private Greeting Admit(Packet hello, string dialer)
    {
        var peer = Greeting.Read(hello, dialer, options);
        return options.Roster(dialer) switch
        {
            null => throw new RefusedException($"{dialer} is not in the fleet that {options.Name} knows"),
            var role when role != peer.Role =>
                throw new RefusedException($"{options.Name} knows {dialer} as {role}, not {peer.Role}"),
            _ => peer,
        };
    }

    private Task Open(Greeting peer, Route route)
    {
        var welcome = Greeting.Write(options, route.Contact, peer.Name);
        lock (_gate)
        {
            var stale = _current.GetValueOrDefault(peer.Name);
            if (_closed)
            {
                throw new RefusedException($"{options.Name} is stopping");
            }

            var others = _current.Values.Count(link => link.IsOpen && link != stale);
            if (others >= options.MaxConnections || _running.Count >= 2 * options.MaxConnections)
            {
                throw new RefusedException($"{options.Name} is at its limit of {options.MaxConnections} links");
            }

            stale?.Lose($"{peer.Name} dialled again");
            var link = _current[peer.Name] = new PeerLink(peer, route, options, store, events);
            return _running[link] = RunAsync(link, welcome, stale?.Reported ?? Task.CompletedTask);
        }
    }

    private async Task RunAsync(PeerLink link, byte[] welcome, Task predecessor)
    {
        // Always yields, so the link is in the tables before it can leave them.
        await link.RunAsync(welcome, predecessor).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        lock (_gate)
        {
            _running.Remove(link);
            if (_current.GetValueOrDefault(link.Name) == link)
            {
                _current.Remove(link.Name);
            }
        }
    }
}
