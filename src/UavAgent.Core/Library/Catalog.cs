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
    private readonly Dictionary<ulong, int> _indexByKey;
    private readonly Dictionary<string, int> _indexById;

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
        _indexByKey = new Dictionary<ulong, int>(_items.Length);
        _indexById = new Dictionary<string, int>(_items.Length, StringComparer.Ordinal);
        for (var index = 0; index < _items.Length; index++)
        {
            if (!_indexById.TryAdd(_items[index].Id, index) || !_indexByKey.TryAdd(_keys[index], index))
            {
                throw new InvalidDataException($"The catalog lists \"{_items[index].Id}\" twice.");
            }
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
    public int IndexOf(string id) => _indexById.GetValueOrDefault(id, -1);

    /// <returns>The item's index, or -1.</returns>
    public int IndexOf(ulong key) => _indexByKey.GetValueOrDefault(key, -1);

    public CatalogItem? Find(string id) => _indexById.TryGetValue(id, out var index) ? _items[index] : null;
}
