using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Simulation.World;

/// <summary>
/// One place in the fleet. It does for a real <see cref="Node"/> what the agent does in the air, and outlives its loss.
/// </summary>
/// <param name="slot">Unique in the fleet, from 0.</param>
internal abstract class NodeHost(SimulatedWorld world, string name, int slot, NodeRole role) : INodeOutput
{
    /// <summary>What has arrived of bodies whose transfer was cut. Any source resumes them.</summary>
    private readonly Dictionary<int, long> _partial = [];
    private int _losses;
    private int _radioOutages;

    public string Name => name;

    public int Slot => slot;

    public NodeRole Role => role;

    /// <summary>Null while the drone is lost.</summary>
    public Node? Node { get; private set; }

    public bool IsOnAir => Node is not null && _radioOutages == 0;

    /// <summary>One for each node in radio range, open or not.</summary>
    public List<Contact> Contacts { get; } = [];

    protected SimulatedWorld World { get; } = world;

    public abstract bool Holds(int item);

    /// <summary>Puts a node with an empty card in this place.</summary>
    public void Launch()
    {
        Node = CreateNode();
        Leave(Node);
        RefreshContacts();
    }

    /// <summary>Losses may overlap. The replacement comes when the last of them has ended.</summary>
    public void Lose()
    {
        if (_losses++ == 0)
        {
            Abandon();
            Node = null;
            RefreshContacts();
            _partial.Clear();
            World.Witness?.Lost(this);
        }
    }

    public void Replace()
    {
        if (--_losses == 0)
        {
            Launch();
        }
    }

    public void LoseRadio()
    {
        _radioOutages++;
        RefreshContacts();
    }

    public void RegainRadio()
    {
        _radioOutages--;
        RefreshContacts();
    }

    /// <summary>Moves to the world's new catalog as the agent does, by saving and restoring. The radio must be off.</summary>
    public void ChangeCatalog()
    {
        if (Enter() is not { } old)
        {
            return;
        }

        World.Agenda.Deliver();
        StopFetching();
        Node = CreateNode();
        Node.Restore(old.Save(), World.Agenda.Now, _ => true);
        Leave(Node);
    }

    public void Wake()
    {
        if (Enter() is { } node)
        {
            if (node.NextWake <= node.Now)
            {
                throw new InvalidOperationException($"{name} woke, and is still due to wake. Time would stand still.");
            }

            Leave(node);
        }
    }

    public void PeerOpened(NodeHost peer)
    {
        if (Enter() is { } node)
        {
            node.PeerOpened(peer.Name, peer.Role);
            Leave(node);
        }
    }

    public void PeerClosed(NodeHost peer)
    {
        if (Enter() is { } node)
        {
            node.PeerClosed(peer.Name);
            Leave(node);
        }
    }

    public void Receive(string peer, PeerMessage message)
    {
        if (Enter() is { } node)
        {
            node.Receive(peer, message);
            Leave(node);
        }
    }

    public void FetchEnded(int item, FetchResult result)
    {
        if (Enter() is { } node)
        {
            node.FetchEnded(item, result);
            Leave(node);
        }
    }

    public long BytesLacking(int item) => Node!.Catalog[item].Bytes - (_partial.Count > 0 ? _partial.GetValueOrDefault(item) : 0);

    /// <summary>Notes the bytes that one attempt brought.</summary>
    public void Received(int item, long bytes, bool complete)
    {
        if (complete)
        {
            _partial.Remove(item);
        }
        else if (bytes > 0)
        {
            _partial[item] = _partial.GetValueOrDefault(item) + bytes;
        }
    }

    public void Send(string peer, PeerMessage message) => ContactWith(peer)?.Send(this, message);

    public virtual void Fetch(int item, string? peer)
    {
        if (ContactWith(peer) is { } contact)
        {
            contact.Link.Fetch(this, contact.PeerOf(this), item);
        }
        else
        {
            World.Agenda.Post(this, item, FetchOutcome.LinkFailed, 0);
        }
    }

    public virtual void CancelFetch(int item) => Contacts.ForEach(contact => contact.Link.Cancel(this, item));

    public void FetchCatalog(string peer, CatalogStamp stamp) =>
        throw new InvalidOperationException(
            $"{name} has an older catalog than {peer}, but simulated nodes change theirs together.");

    public void Stored(CatalogItem copy) => World.Witness?.Stored(this, copy);

    public void Dropped(CatalogItem copy) => World.Witness?.Dropped(this, copy);

    protected abstract Node CreateNode();

    /// <summary>The node is about to be lost, and will end nothing that it has begun.</summary>
    protected virtual void Abandon()
    {
    }

    /// <summary>Stops what needs no contact, without telling the node.</summary>
    protected virtual void StopFetching()
    {
    }

    /// <summary>
    /// Brings the node, if there is one, up to the present. Every event begins with this and ends with <see cref="Leave"/>.
    /// </summary>
    protected Node? Enter()
    {
        Node?.Advance(World.Agenda.Now);
        return Node;
    }

    protected void Leave(Node node)
    {
        World.Agenda.WakeBy(this, node.NextWake);
        World.Witness?.Settled(this);
    }

    private void RefreshContacts() => Contacts.ForEach(contact => contact.Refresh());

    private Contact? ContactWith(string? peer)
    {
        foreach (var contact in Contacts)
        {
            if (contact.IsOpen && contact.PeerOf(this).Name == peer)
            {
                return contact;
            }
        }

        return null;
    }
}
