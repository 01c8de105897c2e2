using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Input;
using UavAgent.Operations;
using UavAgent.Peering;
using UavAgent.Web;

namespace UavAgent.Hosting;

/// <summary>Joins links to the node: their events go onto its thread, and its messages go out as bytes.</summary>
internal sealed class PeerExchange : IPeerEvents
{
    private readonly NodeHost _host;
    private readonly Dictionary<string, IPeerLink> _links = [];
    private readonly Dictionary<string, (long Bytes, TimeSpan At)> _lastHeard = [];
    private long _sent, _received, _rejected;

    public PeerExchange(NodeHost host)
    {
        _host = host;
        var options = host.Parts.Options;

        // A ferry that was added after this node took off needs only its certificate. An anchor must be in the plan.
        NodeRole? unlisted = options.Security.Credentials is null ? null : NodeRole.Ferry;
        Options = new PeerOptions(options.Name, options.Role, name => options.Fleet?.RoleOf(name) ?? unlisted)
        {
            Credentials = options.Security.Credentials,
            RevokedSerials = () => host.Catalog.Revoked,
            SilenceTimeout = options.Peers.Silence,
            MaxConnections = options.Peers.MaxConnections,
            Time = host.Parts.Time,
        };
    }

    public PeerOptions Options { get; }

    public PeerStatus Status => new(
        [.. _links.Keys],
        _sent + _links.Values.Sum(link => link.BytesSent),
        _received + _links.Values.Sum(link => link.BytesReceived),
        _rejected);

    /// <summary>The topic of <see cref="Problems"/> for a peer that cannot be called. A link that opens clears it.</summary>
    public static string CallingTopic(string peer) => $"Calling {peer}";

    /// <summary>The node only ever names a peer whose link it has been told is open.</summary>
    public IPeerLink LinkTo(string peer) => _links[peer];

    public void Send(string peer, PeerMessage message)
    {
        NoteVisit(Options.Name, message);
        LinkTo(peer).Send(MessageCodec.Encode(message, _host.Catalog));
    }

    /// <summary>Notes which links have carried anything since the last look.</summary>
    public void Listen()
    {
        foreach (var (peer, link) in _links)
        {
            if (!_lastHeard.TryGetValue(peer, out var last) || last.Bytes != link.BytesReceived)
            {
                _lastHeard[peer] = (link.BytesReceived, _host.Node.Now);
            }
        }
    }

    public void CloseAll(string reason)
    {
        foreach (var link in _links.Values.ToList())
        {
            Forget(link, reason);
            link.Close(reason);
        }
    }

    public void Opened(IPeerLink link) => _host.Loop.Post(() =>
    {
        if (_links.GetValueOrDefault(link.Name) is { } stale)
        {
            Forget(stale, "The peer has called again.");
            stale.Close("The peer has called again.");
        }

        _links[link.Name] = link;
        _host.Parts.Problems.Set(CallingTopic(link.Name), null);
        _host.Parts.Logger.ContactOpened(link.Name);
        _host.Parts.Journal.Add(new ContactEntry(link.Name, link.Role));
        _host.Node.PeerOpened(link.Name, link.Role);
    });

    public ValueTask ReceivedAsync(IPeerLink link, ReadOnlyMemory<byte> message) => new(_host.Loop.DoAsync(() =>
    {
        if (IsOpen(link) && Decode(link, message) is { } decoded)
        {
            if (decoded is Greeting greeting)
            {
                _host.Catalogs.Greeted(link, greeting.Catalog);
            }

            NoteVisit(link.Name, decoded);
            _host.Node.Receive(link.Name, decoded);
            _host.Changed = true;
        }
    }));

    public void Closed(IPeerLink link, string reason) => _host.Loop.Post(() =>
    {
        if (IsOpen(link))
        {
            Forget(link, reason);
        }
    });

    private bool IsOpen(IPeerLink link) => _links.GetValueOrDefault(link.Name) == link;

    private void NoteVisit(string sender, PeerMessage message)
    {
        if (message is Arrival arrival)
        {
            _host.Parts.Journal.Add(new VisitEntry(sender, arrival.Visit));
        }
    }

    private void Forget(IPeerLink link, string reason)
    {
        Listen();
        _lastHeard.Remove(link.Name, out var heard);
        var silentFor = _host.Node.Now - heard.At;
        _host.Node.PeerClosed(link.Name, silentFor);
        _links.Remove(link.Name);
        (_sent, _received) = (_sent + link.BytesSent, _received + link.BytesReceived);
        _host.Parts.Journal.Add(
            new PartingEntry(link.Name, link.BytesSent, link.BytesReceived, Math.Floor(10 * silentFor.TotalSeconds) / 10));
        _host.Parts.Logger.ContactClosed(link.Name, link.BytesSent, link.BytesReceived, Spelling.Printable(reason));
    }

    private PeerMessage? Decode(IPeerLink link, ReadOnlyMemory<byte> message)
    {
        try
        {
            return MessageCodec.Decode(message.ToArray(), _host.Catalog);
        }
        catch (InvalidDataException error)
        {
            _rejected++;
            _host.Parts.Problems.Set($"Messages from {link.Name}", $"One was rejected. {error.Message}");
            return null;
        }
    }
}
