using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Web;

/// <summary>
/// All that the public routes need of an anchor. Safe for concurrent use; only <see cref="RequestAsync"/> ever waits.
/// </summary>
internal interface IContentDesk
{
    /// <summary><see cref="Catalog.Empty"/> until the node has one.</summary>
    Catalog Catalog { get; }

    /// <summary>
    /// The node's best idea of the date, or null if it has none. Good for ages and expiry, never for deadlines.
    /// </summary>
    DateTimeOffset? UtcNow { get; }

    Outlook Outlook { get; }

    /// <summary>
    /// The version of the item that can be served now. Its hash differs from the catalog's while an update is on its way.
    /// </summary>
    CatalogItem? FindOnBoard(string id);

    /// <summary>Null if the body has gone since it was found. A read throws <see cref="IOException"/> on damage.</summary>
    Stream? Open(CatalogItem copy);

    /// <summary>Counts a request that was served from on board, and lets the policy learn from it.</summary>
    void RecordHit(CatalogItem item, TimeSpan tad);

    /// <summary>Makes a request. It goes on, even across a restart, whether or not anyone waits on the ticket.</summary>
    ValueTask<Ticket> RequestAsync(CatalogItem item, TimeSpan tad);

    /// <summary>A waiting request, or one that ended recently.</summary>
    Ticket? FindTicket(ulong id);

    /// <summary>The whole body has been sent for this ticket, so the node need not hold it any longer.</summary>
    void Collected(Ticket ticket);

    /// <summary>What the ticket's request is waiting for just now.</summary>
    TicketProgress ProgressOf(Ticket ticket);
}

/// <summary>One request that missed the cache.</summary>
/// <param name="Id">Random, so that it cannot be guessed.</param>
internal sealed record Ticket(ulong Id, string ItemId, TimeSpan Tad, Task<RequestOutcome> Outcome);

/// <param name="UntilDeadline">Negative once it has passed.</param>
/// <param name="Fetching">Where the body is coming from, or null if no fetch is under way.</param>
internal readonly record struct TicketProgress(TimeSpan Waited, TimeSpan UntilDeadline, Source? Fetching);

/// <summary>What the anchor knows of when a miss will be served, for an honest estimate.</summary>
/// <param name="BudgetLeft">Uplink bytes that requests may still spend today; <see cref="long.MaxValue"/> with no budget.</param>
/// <param name="NextFerry">From the visits seen so far: zero if one is here or overdue, null if unknown.</param>
/// <param name="UplinkBytesPerSecond">As measured on recent downloads, or null.</param>
/// <param name="FerryShare">The share of past misses that ferries served, or null before there are enough.</param>
internal sealed record Outlook(
    bool HasFerries, UplinkState Uplink, long BudgetLeft, TimeSpan? NextFerry, double? UplinkBytesPerSecond, double? FerryShare);
