using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;

namespace UavAgent.Core.Tests.Support;

/// <summary>Joins two real nodes in memory. Every message goes through the codec.</summary>
internal sealed class Link
{
    private readonly (Rig From, Rig To)[] _directions;

    public Link(Rig caller, AnchorRig anchor)
    {
        _directions = [(caller, anchor), (anchor, caller)];
        caller.Node.PeerOpened(anchor.Name, NodeRole.Anchor);
        anchor.Node.PeerOpened(caller.Name, caller is FerryRig ? NodeRole.Ferry : NodeRole.Anchor);
    }

    public List<PeerMessage> Heard { get; } = [];

    /// <summary>A whole contact, with time for everything.</summary>
    public static Link Visit(FerryRig ferry, AnchorRig anchor) => new Link(ferry, anchor).Settle().Cut();

    /// <summary>Delivers messages until both ends are quiet, and moves no body.</summary>
    public Link Talk()
    {
        while (_directions.Any(way => DeliverOne(way.From, way.To)))
        {
        }

        return this;
    }

    public Link Settle()
    {
        while (Step())
        {
        }

        return this;
    }

    /// <summary>Delivers one message or, if there is none, ends the oldest fetch.</summary>
    public bool Step() =>
        _directions.Any(way => DeliverOne(way.From, way.To)) || _directions.Any(way => FinishOne(way.From, way.To));

    public Link Cut()
    {
        foreach (var (from, to) in _directions)
        {
            from.Node.PeerClosed(to.Name);
            foreach (var (item, _) in from.Fetches.Where(fetch => fetch.Value == to.Name).ToList())
            {
                from.Finish(item, FetchOutcome.LinkFailed);
            }

            from.Outbox.RemoveAll(message => message.Peer == to.Name);
        }

        return this;
    }

    private bool DeliverOne(Rig from, Rig to)
    {
        var next = from.Outbox.FindIndex(message => message.Peer == to.Name);
        if (next < 0)
        {
            return false;
        }

        var bytes = from.Outbox[next].Bytes;
        from.Outbox.RemoveAt(next);
        if (MessageCodec.Decode(bytes, to.Node.Catalog) is { } message)
        {
            Heard.Add(message);
            to.Node.Receive(from.Name, message);
        }

        return true;
    }

    private static bool FinishOne(Rig fetcher, Rig source)
    {
        foreach (var (item, _) in fetcher.Fetches.Where(fetch => fetch.Value == source.Name).Take(1).ToList())
        {
            fetcher.Finish(
                item,
                fetcher.Cancelled.Contains(item)
                    ? FetchOutcome.Cancelled
                    : source.Has(item) ? FetchOutcome.Complete : FetchOutcome.Missing);
            return true;
        }

        return false;
    }
}
