using UavAgent.Core.Library;

namespace UavAgent.Core.Caching;

/// <summary>
/// What an anchor keeps, ranked by score. This is the one place that enforces its capacity:
/// 1. An item is kept if it fits after evicting only items of strictly lower score, lowest first.
/// 2. If it does not, nothing is evicted.
/// An entry may be an outdated version of its item, which stays until the new version takes its place.
/// </summary>
internal sealed class RankedCache(Catalog catalog, Capacity capacity)
{
    private readonly ItemHeap _ranks = new(catalog.Count);
    private readonly Dictionary<int, CatalogItem> _outdated = [];
    private readonly List<(int Item, double Score)> _victims = [];

    /// <summary>The entries that are in their current version.</summary>
    public ItemSet Current { get; } = new(catalog.Count);

    public IReadOnlyCollection<int> Outdated => _outdated.Keys;

    public int Count => _ranks.Count;

    /// <summary>In the unit of the capacity.</summary>
    public long Used { get; private set; }

    public long Bytes { get; private set; }

    /// <summary>Counts additions and removals, so that a change can be noticed cheaply.</summary>
    public long Changes { get; private set; }

    public bool Contains(int item) => _ranks.Contains(item);

    public bool IsOutdated(int item) => Contains(item) && !Current.Contains(item);

    /// <summary>The version that is cached.</summary>
    public CatalogItem CopyOf(int item) => Current.Contains(item) ? catalog[item] : _outdated[item];

    public double ScoreOf(int item) => _ranks.KeyOf(item);

    public int[] ToArray() => _ranks.ToArray();

    public void SetScore(int item, double score) => _ranks.Set(item, score);

    public void Rescore(Func<int, double> scoreOf) => _ranks.Rekey(scoreOf);

    /// <summary>
    /// A quick test of whether an item is worth fetching; with mixed sizes, <see cref="TryAdd"/> may still refuse it.
    /// </summary>
    public bool MightKeep(int item, double score)
    {
        var cost = capacity.CostOf(catalog[item]);
        return score > CachePolicy.NotKept && cost <= capacity.Amount
            && (Used + cost <= capacity.Amount || score > _ranks.LeastKey);
    }

    /// <param name="evicted">Receives what made room.</param>
    public bool TryAdd(int item, CatalogItem copy, double score, List<(int Item, CatalogItem Copy)> evicted)
    {
        var cost = capacity.CostOf(copy);
        if (!(score > CachePolicy.NotKept) || cost > capacity.Amount)
        {
            return false;
        }

        var lacking = Used + cost - capacity.Amount;
        _victims.Clear();
        while (lacking > 0 && _ranks.LeastKey < score)
        {
            _victims.Add((_ranks.Least, _ranks.LeastKey));
            lacking -= capacity.CostOf(CopyOf(_ranks.Pop()));
        }

        foreach (var victim in _victims)
        {
            if (lacking > 0)
            {
                _ranks.Set(victim.Item, victim.Score);
            }
            else
            {
                evicted.Add((victim.Item, Remove(victim.Item)));
            }
        }

        if (lacking > 0)
        {
            return false;
        }

        _ranks.Set(item, score);
        _ = ReferenceEquals(copy, catalog[item]) ? Current.Add(item) : _outdated.TryAdd(item, copy);
        Used += cost;
        Bytes += copy.Bytes;
        Changes++;
        return true;
    }

    public CatalogItem Remove(int item)
    {
        var copy = CopyOf(item);
        _ranks.Remove(item);
        _ = Current.Remove(item) || _outdated.Remove(item);
        Used -= capacity.CostOf(copy);
        Bytes -= copy.Bytes;
        Changes++;
        return copy;
    }
}
