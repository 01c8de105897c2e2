using UavAgent.Core.Contacts;

namespace UavAgent.Simulation.World;

/// <summary>Two places in radio range of each other. The link between them is open while both are on the air.</summary>
internal sealed class Contact
{
    private readonly NodeHost _one;
    private readonly NodeHost _other;

    private Contact(NodeHost one, NodeHost other, Link link) => (_one, _other, Link) = (one, other, link);

    public Link Link { get; }

    public bool IsOpen { get; private set; }

    public static Contact Begin(SimulatedWorld world, NodeHost one, NodeHost other)
    {
        var contact = new Contact(one, other, new Link(world.Agenda, world.Scenario.Links.PeerRate, world.Ledger.CountPeer));
        one.Contacts.Add(contact);
        other.Contacts.Add(contact);
        contact.Refresh();
        return contact;
    }

    public NodeHost PeerOf(NodeHost host) => host == _one ? _other : _one;

    public void Send(NodeHost from, PeerMessage message) => Link.Send(from, PeerOf(from), message);

    public void Refresh() => SetOpen(_one.IsOnAir && _other.IsOnAir);

    /// <summary>They are out of range. Neither is warned.</summary>
    public void End()
    {
        SetOpen(false);
        _one.Contacts.Remove(this);
        _other.Contacts.Remove(this);
    }

    private void SetOpen(bool open)
    {
        if (open == IsOpen)
        {
            return;
        }

        IsOpen = open;
        if (open)
        {
            _one.PeerOpened(_other);
            _other.PeerOpened(_one);
        }
        else
        {
            Link.Cut(tellNodes: true);
            _one.PeerClosed(_other);
            _other.PeerClosed(_one);
        }
    }
}
