using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Origin;
using UavAgent.Storage;

namespace UavAgent.Operations;

/// <summary>What became of an item in a fill.</summary>
internal enum FillOutcome
{
    Copied,
    AlreadyThere,
    NoRoom,
    Expired,
    Failed,
}

/// <summary>
/// Puts a catalog and as many of its bodies as fit into a stopped node's store, for the node to adopt at its start. Room goes
/// first to pinned items, then to what is on board, then in the catalog's order. The catalog is stored first and every body on
/// its own, so a fill that is cut short leaves a node that works, and the next carries on from there.
/// </summary>
/// <param name="notes">Receives what the operator should know of single items.</param>
internal sealed class Filler(AgentOptions node, NodeStore store, IFillSource source, List<string> notes, TimeProvider time)
{
    /// <param name="progress">Told the number of items dealt with, and their total.</param>
    /// <exception cref="RunFailedException">The store cannot be written.</exception>
    public async Task<(Catalog Catalog, ILookup<FillOutcome, CatalogItem> Items)> RunAsync(
        Action<int, int> progress, CancellationToken cancellation)
    {
        var (catalog, document) = await source.ReadCatalogAsync(ReadStored(), cancellation);
        if (document is not null)
        {
            store.SaveCatalog(document);
        }

        var now = time.GetUtcNow() is var utc && utc > catalog.Published ? utc : catalog.Published;
        var (room, outcomes) = (node.Capacity.Amount, new List<(FillOutcome Outcome, CatalogItem Item)>());
        foreach (var item in catalog.Items.OrderByDescending(item => (item.Pinned, store.Bodies.Contains(item.Hash))))
        {
            cancellation.ThrowIfCancellationRequested();
            var cost = node.Capacity.CostOf(item);
            var outcome = item.IsExpiredAt(now) ? FillOutcome.Expired
                : cost > room ? FillOutcome.NoRoom
                : store.Bodies.Verify(item.Hash) ? FillOutcome.AlreadyThere
                : await CopyAsync(item, cancellation);
            room -= outcome is FillOutcome.Copied or FillOutcome.AlreadyThere ? cost : 0;
            outcomes.Add((outcome, item));
            progress(outcomes.Count, catalog.Count);
        }

        var items = outcomes.ToLookup(one => one.Outcome, one => one.Item);
        notes.AddRange(items[FillOutcome.NoRoom].Where(item => item.Pinned)
            .Select(item => $"{Spelling.Quote(item.Id)} is pinned, and does not fit in {node.Capacity}. Raise --capacity."));
        MakeRoomForPinned(items);
        return (catalog, items);
    }

    private Catalog ReadStored()
    {
        try
        {
            return store.LoadCatalog() is { } document
                ? CatalogDocument.Parse(document, node.Security.CatalogKey)
                : Catalog.Empty;
        }
        catch (InvalidDataException error)
        {
            notes.Add($"The node's own catalog cannot be used. {error.Message}");
            return Catalog.Empty;
        }
    }

    private async Task<FillOutcome> CopyAsync(CatalogItem item, CancellationToken cancellation)
    {
        var result = await source.CopyAsync(item, store.Bodies, cancellation);
        cancellation.ThrowIfCancellationRequested();
        if (result.Outcome == FetchOutcome.StoreFailed)
        {
            throw new RunFailedException($"{Spelling.Quote(item.Id)} cannot be stored: {result.Cause} "
                + "What was copied is kept. Free some space or lower --capacity, and fill again.");
        }

        if (result.Outcome != FetchOutcome.Complete)
        {
            notes.Add($"{Spelling.Quote(item.Id)} was not copied. {result.Cause}");
        }

        return result.Outcome == FetchOutcome.Complete ? FillOutcome.Copied : FillOutcome.Failed;
    }

    /// <summary>An anchor evicts for a pinned item by itself. A ferry would keep its old cargo, and drop the new.</summary>
    private void MakeRoomForPinned(ILookup<FillOutcome, CatalogItem> items)
    {
        var kept = items[FillOutcome.Copied].Concat(items[FillOutcome.AlreadyThere]).Select(item => item.Hash).ToHashSet();
        foreach (var item in node.Role == NodeRole.Ferry ? items[FillOutcome.NoRoom] : [])
        {
            if (!kept.Contains(item.Hash))
            {
                store.Bodies.Delete(item.Hash);
            }
        }
    }
}
