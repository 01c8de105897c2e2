using System.Collections.Concurrent;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;
using UavAgent.Web;

namespace UavAgent.Anchor;

/// <summary>
/// The anchor as the public routes see it, from any thread. A hit touches no lock and never waits for the node.
/// </summary>
internal sealed class AnchorDesk(AnchorHost host) : IContentDesk
{
    public HitQueue Hits { get; } = new(host.Loop.Wake);

    public TicketTable Tickets { get; } = new(host.Parts.Options.Anchor.MaxPending);

    /// <summary>The source of each fetch under way, by item id.</summary>
    public ConcurrentDictionary<string, Source> Fetching { get; } = new(StringComparer.Ordinal);

    public Catalog Catalog => host.Catalog;

    public DateTimeOffset? UtcNow => host.Parts.Clock.UtcNow;

    public Outlook Outlook { get; set; } = new(false, UplinkState.Absent, 0, null, null, null);

    public CatalogItem? FindOnBoard(string id) => host.Parts.Shelf.Find(id);

    public Stream? Open(CatalogItem copy) => host.Parts.Store.Bodies.OpenRead(copy.Hash);

    public void RecordHit(CatalogItem item, TimeSpan tad)
    {
        Hits.Add(item, tad);
        host.Parts.Journal.Requested(item, tad);
    }

    public ValueTask<Ticket> RequestAsync(CatalogItem item, TimeSpan tad) => new(host.Loop.AskAsync(() =>
    {
        var (ticket, index) = (Tickets.Open(item.Id, host.Node.Now, tad), Catalog.IndexOf(item.Id));
        if (index < 0)
        {
            Tickets.End(
                new RequestOutcome(ticket.Id, index, Source.Unserved, TimeSpan.Zero, Available: false, Refusal.Withdrawn));
            return ticket;
        }

        // The store may have found the body damaged a moment ago, with its report still on the way.
        if (FindOnBoard(item.Id) is { } copy && !host.Parts.Store.Bodies.Contains(copy.Hash))
        {
            host.Anchor.BodyLost(index);
        }

        host.Parts.Journal.Requested(Catalog[index], tad, ticket.Id);
        host.Anchor.Request(ticket.Id, index, tad);
        host.Changed = true;
        return ticket;
    }));

    public Ticket? FindTicket(ulong id) => Tickets.Find(id);

    public void Collected(Ticket ticket) => host.Loop.Post(() =>
    {
        if (Catalog.IndexOf(ticket.ItemId) is >= 0 and var item)
        {
            host.Anchor.Collected(ticket.Id, item);
            host.Changed = true;
        }
    });

    public TicketProgress ProgressOf(Ticket ticket)
    {
        var waited = host.Now - (Tickets.SinceOf(ticket.Id) ?? host.Now);
        return new TicketProgress(
            waited, ticket.Tad - waited, Fetching.TryGetValue(ticket.ItemId, out var source) ? source : null);
    }
}
