using UavAgent.Core.Bodies;
using UavAgent.Core.Contacts;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.World;

/// <summary>
/// One channel, shared by both directions, that carries one thing at a time:
/// 1. Messages go ahead of bodies, and each kind keeps its order. A message is as long as its real encoding.
/// 2. A body needs its source to hold it at the start and at the end.
/// 3. What arrived of a body that is cut or cancelled stays with the receiver, and is paid for.
/// </summary>
/// <param name="bytesPerSecond">Null for an instant link.</param>
/// <param name="countBytes">Told of the bytes of bodies as their transfers end.</param>
internal sealed class Link(Agenda agenda, long? bytesPerSecond, Action<TimeSpan, long> countBytes)
{
    /// <summary>Longer than any run, yet short enough to add to a time.</summary>
    private const double LongestTicks = 2 * Limits.Hours * TimeSpan.TicksPerHour;

    private readonly List<Transfer> _queue = [];
    private Transfer? _sending;
    private TimeSpan _since;
    private long _turn;

    /// <summary>Told the sender, the receiver and the bytes of each timed transfer between two nodes, as it ends.</summary>
    public Action<NodeHost, NodeHost, long>? Carried { get; set; }

    /// <summary>The transfer under way goes on at the new rate.</summary>
    public void ChangeRate(long rate)
    {
        Pause();
        bytesPerSecond = rate;
        SendFirst();
    }

    public void Send(NodeHost from, NodeHost to, PeerMessage message)
    {
        if (bytesPerSecond is null)
        {
            agenda.Post(to, from.Name, message);
            return;
        }

        var transfer = new Transfer(to, from, MessageCodec.Encode(message, from.Node!.Catalog).Length) { Message = message };
        _queue.Insert(_queue.FindLastIndex(queued => queued.Message is not null) + 1, transfer);
        SendFirst();
    }

    /// <param name="source">Null for the origin, which has everything.</param>
    public void Fetch(NodeHost to, NodeHost? source, int item)
    {
        if (source?.Holds(item) == false)
        {
            agenda.Post(to, item, FetchOutcome.Missing, 0);
        }
        else if (bytesPerSecond is null)
        {
            EndFetch(to, item, FetchOutcome.Complete, to.BytesLacking(item), tellNode: true);
        }
        else
        {
            _queue.Add(new Transfer(to, source, to.BytesLacking(item)) { Item = item });
            SendFirst();
        }
    }

    public void Cancel(NodeHost to, int item)
    {
        if (_queue.Find(queued => queued.To == to && queued.Item == item) is { } transfer)
        {
            Remove(transfer, FetchOutcome.Cancelled, tellNode: true);
            SendFirst();
        }
    }

    /// <summary>Fails every fetch, and loses every message on its way.</summary>
    public void Cut(bool tellNodes)
    {
        while (_queue.Count > 0)
        {
            Remove(_queue[0], FetchOutcome.LinkFailed, tellNodes);
        }
    }

    private void SendFirst()
    {
        if (_queue.Count == 0 || _queue[0] == _sending)
        {
            return;
        }

        Pause();
        var (transfer, turn) = (_queue[0], _turn);
        (_sending, _since) = (transfer, agenda.Now);
        var ticks = Math.Ceiling((transfer.Bytes - transfer.Sent) * TimeSpan.TicksPerSecond / bytesPerSecond!.Value);
        agenda.At(agenda.Now + TimeSpan.FromTicks((long)Math.Min(ticks, LongestTicks)), () =>
        {
            if (turn == _turn)
            {
                Finish(transfer);
            }
        });
    }

    /// <summary>Credits the transfer under way with its progress, and voids the event that would have finished it.</summary>
    private void Pause()
    {
        _sending?.Sent = Math.Min(_sending.Bytes, _sending.Sent + ((agenda.Now - _since).TotalSeconds * bytesPerSecond!.Value));
        _sending = null;
        _turn++;
    }

    private void Finish(Transfer transfer)
    {
        transfer.Sent = transfer.Bytes;
        var stillThere = transfer.Message is not null || transfer.From?.Holds(transfer.Item) != false;
        Remove(transfer, stillThere ? FetchOutcome.Complete : FetchOutcome.Missing, tellNode: true);
        SendFirst();
    }

    private void Remove(Transfer transfer, FetchOutcome outcome, bool tellNode)
    {
        if (transfer == _sending)
        {
            Pause();
        }

        _queue.Remove(transfer);
        if (transfer.From is { } from)
        {
            Carried?.Invoke(from, transfer.To, (long)transfer.Sent);
        }

        if (transfer.Message is null)
        {
            // A source that dropped the body cannot have sent the rest of it.
            EndFetch(transfer.To, transfer.Item, outcome, outcome == FetchOutcome.Missing ? 0 : (long)transfer.Sent, tellNode);
        }
        else if (outcome == FetchOutcome.Complete)
        {
            agenda.Post(transfer.To, transfer.From!.Name, transfer.Message);
        }
    }

    private void EndFetch(NodeHost to, int item, FetchOutcome outcome, long bytes, bool tellNode)
    {
        countBytes(agenda.Now, bytes);
        to.Received(item, bytes, outcome == FetchOutcome.Complete);
        if (tellNode)
        {
            agenda.Post(to, item, outcome, bytes);
        }
    }

    /// <summary>A message, or else an item's body.</summary>
    private sealed class Transfer(NodeHost to, NodeHost? from, long bytes)
    {
        public NodeHost To => to;

        public NodeHost? From => from;

        public long Bytes => bytes;

        public PeerMessage? Message { get; init; }

        public int Item { get; init; } = -1;

        public double Sent { get; set; }
    }
}
