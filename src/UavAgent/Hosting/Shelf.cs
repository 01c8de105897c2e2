using System.Collections.Concurrent;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Hosting;

/// <summary>
/// What is on board, by id, for any thread to read without a lock; only the node's thread changes it. Items with the same
/// contents share one body, so bodies are counted: one is deleted when no item and no fetch has a claim on it.
/// </summary>
internal sealed class Shelf(IBodyStore bodies)
{
    private readonly ConcurrentDictionary<string, CatalogItem> _copies = new(StringComparer.Ordinal);
    private readonly Dictionary<ContentHash, int> _claims = [];
    private HashSet<string>? _unconfirmed;

    public IEnumerable<CatalogItem> Copies => _copies.Select(entry => entry.Value);

    /// <summary>For the node's thread.</summary>
    public long Bytes { get; private set; }

    public CatalogItem? Find(string id) => _copies.GetValueOrDefault(id);

    public IReadOnlyList<CatalogItem> WithHash(ContentHash hash) =>
        _claims.ContainsKey(hash) ? [.. Copies.Where(copy => copy.Hash == hash)] : [];

    public void Put(CatalogItem copy)
    {
        var replaced = Find(copy.Id);
        Claim(copy.Hash);
        _copies[copy.Id] = copy;
        Bytes += copy.Bytes - (replaced?.Bytes ?? 0);
        _unconfirmed?.Remove(copy.Id);
        if (replaced is not null)
        {
            Release(replaced.Hash);
        }
    }

    public void Remove(CatalogItem copy)
    {
        if (Find(copy.Id)?.Hash == copy.Hash && _copies.TryRemove(copy.Id, out _))
        {
            Bytes -= copy.Bytes;
            Release(copy.Hash);
        }
    }

    public void Claim(ContentHash hash) => _claims[hash] = _claims.GetValueOrDefault(hash) + 1;

    public void Release(ContentHash hash)
    {
        if (--_claims[hash] == 0)
        {
            _claims.Remove(hash);
            bodies.Delete(hash);
        }
    }

    /// <summary>Keeps only what <paramref name="restock"/> puts again. What stays can be served throughout.</summary>
    public void Restock(Action restock)
    {
        _unconfirmed = [.. _copies.Keys];
        restock();
        foreach (var copy in _unconfirmed.Select(Find).OfType<CatalogItem>().ToList())
        {
            Remove(copy);
        }

        _unconfirmed = null;
    }
}
