using UavAgent.Core.Serialization;

namespace UavAgent.Policies.DeepRl;

/// <summary>
/// The items that a network knows, each in a column of its own, so that its size does not depend on the library's. An item
/// keeps its column for as long as it is among the most popular, since weights belong to columns.
/// </summary>
internal sealed class CandidateSet
{
    public const int Vacant = ItemReader.Withdrawn;

    /// <summary>A newcomer must be this much more popular, or near ties would trade columns every period.</summary>
    private const double Tenure = 1.25;

    private readonly int[] _items;

    public CandidateSet(DeepRlTuning tuning, int libraryItems)
    {
        // Rounded up, so that a small library can grow a little without changing the shape of a network.
        _items = new int[Math.Min(tuning.Candidates, ((libraryItems / 32) + 1) * 32)];
        Array.Fill(_items, Vacant);
    }

    /// <summary>By column.</summary>
    public IReadOnlyList<int> Items => _items;

    /// <returns>The columns that now stand for another item.</returns>
    public List<int> Update(IEnumerable<(int Item, double Popularity)> items)
    {
        var known = _items.ToHashSet();
        int[] best = [.. items.Where(one => one.Popularity > 0)
            .OrderByDescending(one => one.Popularity * (known.Contains(one.Item) ? Tenure : 1)).ThenBy(one => one.Item)
            .Take(_items.Length).Select(one => one.Item)];
        var (kept, newcomers) = (best.ToHashSet(), new Queue<int>(best.Where(item => !known.Contains(item))));
        var changed = new List<int>();
        for (var column = 0; column < _items.Length; column++)
        {
            if (!kept.Contains(_items[column]) && (newcomers.Count > 0 || _items[column] != Vacant))
            {
                _items[column] = newcomers.TryDequeue(out var item) ? item : Vacant;
                changed.Add(column);
            }
        }

        return changed;
    }

    public void Save(ItemWriter writer) => writer.WriteList(_items, item =>
    {
        writer.Write(item != Vacant);
        if (item != Vacant)
        {
            writer.WriteItem(item);
        }
    });

    /// <returns>False if there was another number of columns then, and what was learnt about them no longer fits.</returns>
    public bool Restore(ItemReader reader)
    {
        var saved = reader.ReadList(() => reader.ReadBoolean() ? reader.ReadItem() : Vacant, DeepRlTuning.MaxCandidates);
        ItemReader.Require(
            saved.Where(item => item != Vacant).CountBy(item => item).All(one => one.Value == 1), "An item has two columns.");
        if (saved.Count == _items.Length)
        {
            saved.CopyTo(_items);
        }

        return saved.Count == _items.Length;
    }
}
