using System.Text;

namespace UavAgent.Core.Library;

/// <summary>
/// One version of the library; immutable. Inside a node an item is its index here, so that per-item state is a plain array.
/// Indexes mean nothing under another catalog: what is stored names items by <see cref="KeyOf(int)"/> instead.
/// </summary>
internal sealed class Catalog
{
    public const int MaxItems = 500_000;

    private readonly CatalogItem[] _items;
    private readonly ulong[] _keys;
    private readonly IndexTable _byKey, _byId;

    /// <exception cref="InvalidDataException">There are too many items, or two with one id.</exception>
    public Catalog(CatalogStamp stamp, IEnumerable<CatalogItem> items)
    {
        Stamp = stamp;
        _items = [.. items];
        if (_items.Length > MaxItems)
        {
            throw new InvalidDataException($"The catalog lists {_items.Length} items; the limit is {MaxItems}.");
        }

        _keys = Array.ConvertAll(_items, item => ContentHash.Of(Encoding.UTF8.GetBytes(item.Id)).Prefix);
        (_byKey, _byId) = (new IndexTable(_items.Length), new IndexTable(_items.Length));
        for (var index = 0; index < _items.Length; index++)
        {
            if (IndexOf(_keys[index]) >= 0)
            {
                throw new InvalidDataException($"The catalog lists \"{_items[index].Id}\" twice.");
            }

            _byKey.Add(HashCode.Combine(_keys[index]), index);
            _byId.Add(_items[index].Id.GetHashCode(StringComparison.Ordinal), index);
        }

        Pinned = [.. Enumerable.Range(0, _items.Length).Where(index => _items[index].Pinned)];
    }

    /// <summary>What a node has before it is given a catalog.</summary>
    public static Catalog Empty { get; } = new(default, []);

    public CatalogStamp Stamp { get; }

    public DateTimeOffset Published { get; init; }

    /// <summary>Serial numbers, in upper-case hex, of the certificates that the fleet no longer accepts.</summary>
    public IReadOnlyList<string> Revoked { get; init; } = [];

    public int Count => _items.Length;

    public IReadOnlyList<CatalogItem> Items => _items;

    public IReadOnlyList<int> Pinned { get; }

    public CatalogItem this[int item] => _items[item];

    /// <summary>A hash of the item's id: the same on every node, in every catalog and for every version of the item.</summary>
    public ulong KeyOf(int item) => _keys[item];

    /// <returns>The item's index, or -1.</returns>
    public int IndexOf(string id) =>
        _byId.Find(id.GetHashCode(StringComparison.Ordinal), (_items, id), static (of, index) => of._items[index].Id == of.id);

    /// <returns>The item's index, or -1.</returns>
    public int IndexOf(ulong key) =>
        _byKey.Find(HashCode.Combine(key), (_keys, key), static (of, index) => of._keys[index] == of.key);

    public CatalogItem? Find(string id) => IndexOf(id) is >= 0 and var index ? _items[index] : null;
}
