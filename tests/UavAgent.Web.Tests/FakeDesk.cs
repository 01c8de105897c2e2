using System.Collections.Concurrent;
using System.Text;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Web.Tests;

/// <summary>An anchor whose every move is made by the test.</summary>
internal sealed class FakeDesk : IContentDesk
{
    public static readonly DateTimeOffset Today = new(2030, 5, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly ConcurrentDictionary<ContentHash, byte[]> _bodies = new();
    private readonly ConcurrentDictionary<string, CatalogItem> _onBoard = new();
    private readonly ConcurrentDictionary<ulong, (Ticket Ticket, TaskCompletionSource<RequestOutcome> Outcome)> _tickets = new();
    private ulong _lastTicket;

    public Catalog Catalog { get; set; } = Catalog.Empty;

    public DateTimeOffset? UtcNow { get; set; } = Today;

    public Outlook Outlook { get; set; } = new(true, UplinkState.Up, long.MaxValue, TimeSpan.FromMinutes(3), 50_000, 0.6);

    public ConcurrentQueue<(string Id, TimeSpan Tad)> Hits { get; } = new();

    public ConcurrentQueue<Ticket> Requests { get; } = new();

    public ConcurrentQueue<Ticket> Collections { get; } = new();

    /// <summary>Stands between the routes and a body, to lose or damage it.</summary>
    public Func<byte[], Stream> Reader { get; set; } = body => new MemoryStream(body);

    public CatalogItem Add(string id, bool onBoard = true, Func<CatalogItem, CatalogItem> change = null) =>
        Add(id, Encoding.UTF8.GetBytes($"body of {id}"), onBoard, change);

    /// <summary>Puts an item, or a new version of one, in the catalog.</summary>
    public CatalogItem Add(string id, byte[] body, bool onBoard = true, Func<CatalogItem, CatalogItem> change = null)
    {
        var item = new CatalogItem(id, ContentHash.Of(body), body.Length) { ContentType = "text/plain; charset=utf-8" };
        item = change?.Invoke(item) ?? item;
        _bodies[item.Hash] = body;
        Catalog = new Catalog(
            new CatalogStamp(Catalog.Stamp.Version + 1, default, 0), Catalog.Items.Where(old => old.Id != id).Append(item));
        if (onBoard)
        {
            _onBoard[id] = item;
        }

        return item;
    }

    public void Drop(string id) => _onBoard.TryRemove(id, out _);

    public void Deliver(string id, Source source)
    {
        _onBoard[id] = Catalog.Find(id);
        End(id, source, Refusal.None);
    }

    public void End(string id, Source source, Refusal refusal)
    {
        foreach (var (ticket, outcome) in _tickets.Values.Where(one => one.Ticket.ItemId == id))
        {
            outcome.TrySetResult(new RequestOutcome(ticket.Id, Catalog.IndexOf(id), source, default, false, refusal));
        }
    }

    public void ForgetTickets() => _tickets.Clear();

    public CatalogItem FindOnBoard(string id) => _onBoard.GetValueOrDefault(id);

    public Stream Open(CatalogItem copy) => Reader(_bodies[copy.Hash]);

    public void RecordHit(CatalogItem item, TimeSpan tad) => Hits.Enqueue((item.Id, tad));

    public ValueTask<Ticket> RequestAsync(CatalogItem item, TimeSpan tad)
    {
        var outcome = new TaskCompletionSource<RequestOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        var ticket = new Ticket(Interlocked.Increment(ref _lastTicket), item.Id, tad, outcome.Task);
        _tickets[ticket.Id] = (ticket, outcome);
        Requests.Enqueue(ticket);
        return ValueTask.FromResult(ticket);
    }

    public Ticket FindTicket(ulong id) => _tickets.GetValueOrDefault(id).Ticket;

    public void Collected(Ticket ticket) => Collections.Enqueue(ticket);

    public TicketProgress ProgressOf(Ticket ticket) => new(TimeSpan.Zero, ticket.Tad, null);
}
