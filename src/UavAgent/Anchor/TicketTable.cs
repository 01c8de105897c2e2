using System.Collections.Concurrent;
using System.Security.Cryptography;
using UavAgent.Core.Anchor;
using UavAgent.Web;

namespace UavAgent.Anchor;

/// <summary>
/// The requests that people can come back to: those that wait, which the node bounds, and the latest that have ended.
/// Any thread may look; only the node's thread changes it.
/// </summary>
internal sealed class TicketTable(int maxEnded)
{
    private readonly ConcurrentDictionary<ulong, Entry> _entries = new();
    private readonly Queue<ulong> _ended = new();

    public IEnumerable<(Ticket Ticket, TimeSpan Since)> Waiting =>
        _entries.Where(entry => !entry.Value.Outcome.Task.IsCompleted).Select(entry => (entry.Value.Ticket, entry.Value.Since));

    public Ticket? Find(ulong id) => _entries.GetValueOrDefault(id)?.Ticket;

    public TimeSpan? SinceOf(ulong id) => _entries.GetValueOrDefault(id)?.Since;

    public Ticket Open(string itemId, TimeSpan now, TimeSpan tad) =>
        Add(BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(8)), itemId, now, tad);

    public void End(in RequestOutcome outcome)
    {
        if (_entries.GetValueOrDefault(outcome.Request)?.Outcome.TrySetResult(outcome) != true)
        {
            return;
        }

        _ended.Enqueue(outcome.Request);
        if (_ended.Count > maxEnded)
        {
            _entries.TryRemove(_ended.Dequeue(), out _);
        }
    }

    /// <summary>
    /// Makes tickets for the requests of an earlier life, so that their addresses still work. A ticket whose request was lost
    /// with a damaged snapshot ends, or its client would wait for ever.
    /// </summary>
    public void Restore(IReadOnlyList<OpenRequest> requests)
    {
        foreach (var lost in Waiting.Select(waiting => waiting.Ticket.Id).Except(requests.Select(open => open.Request)).ToList())
        {
            End(new RequestOutcome(lost, Item: -1, Source.Unserved, TimeSpan.Zero, Available: false, Refusal.StoreFault));
        }

        foreach (var open in requests.Where(open => !_entries.ContainsKey(open.Request)))
        {
            Add(open.Request, open.Item.Id, open.Since, open.Deadline - open.Since);
            if (open.Source is { } source)
            {
                End(new RequestOutcome(open.Request, Item: -1, source, TimeSpan.Zero, Available: false));
            }
        }
    }

    private Ticket Add(ulong id, string itemId, TimeSpan since, TimeSpan tad)
    {
        var outcome = new TaskCompletionSource<RequestOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        return (_entries[id] = new Entry(new Ticket(id, itemId, tad, outcome.Task), outcome, since)).Ticket;
    }

    private sealed record Entry(Ticket Ticket, TaskCompletionSource<RequestOutcome> Outcome, TimeSpan Since);
}
