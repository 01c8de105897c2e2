namespace UavAgent.Core.Library;

/// <summary>
/// A binary min-heap of one catalog's items that also knows where each item is, so that a key changes or an item leaves in
/// O(log n). <see cref="PriorityQueue{TElement, TPriority}"/> needs a linear search for both.
/// </summary>
internal sealed class ItemHeap(int catalogCount)
{
    // Slots count from 1, so that a place of 0 means "absent".
    private readonly int[] _place = new int[catalogCount];
    private Entry[] _heap = new Entry[16];

    public int Count { get; private set; }

    public int Least => _heap[1].Item;

    public double LeastKey => Count > 0 ? _heap[1].Key : double.PositiveInfinity;

    public bool Contains(int item) => _place[item] != 0;

    public double KeyOf(int item) => _heap[_place[item]].Key;

    /// <summary>Adds the item, or changes its key.</summary>
    public void Set(int item, double key)
    {
        var place = _place[item];
        if (place == 0 && (place = ++Count) == _heap.Length)
        {
            Array.Resize(ref _heap, 2 * _heap.Length);
        }

        Settle(place, new Entry(key, item));
    }

    public bool Remove(int item)
    {
        var place = _place[item];
        if (place == 0)
        {
            return false;
        }

        _place[item] = 0;
        var last = _heap[Count--];
        if (place <= Count)
        {
            Settle(place, last);
        }

        return true;
    }

    public int Pop()
    {
        var item = Least;
        Remove(item);
        return item;
    }

    /// <summary>Gives every item a new key, in O(n).</summary>
    public void Rekey(Func<int, double> keyOf)
    {
        for (var place = Count; place >= 1; place--)
        {
            var item = _heap[place].Item;
            Sink(place, new Entry(keyOf(item), item));
        }
    }

    /// <summary>The items, in no particular order.</summary>
    public int[] ToArray()
    {
        var items = new int[Count];
        for (var place = 1; place <= Count; place++)
        {
            items[place - 1] = _heap[place].Item;
        }

        return items;
    }

    private void Settle(int place, Entry entry)
    {
        for (; place > 1 && entry.Key < _heap[place / 2].Key; place /= 2)
        {
            Put(place, _heap[place / 2]);
        }

        Sink(place, entry);
    }

    private void Sink(int place, Entry entry)
    {
        var (heap, count) = (_heap, Count);
        for (var child = 2 * place; child <= count; place = child, child *= 2)
        {
            // Which child is less is a coin toss. As arithmetic it costs no mispredicted branch.
            child += heap[child < count ? child + 1 : child].Key < heap[child].Key ? 1 : 0;
            if (!(heap[child].Key < entry.Key))
            {
                break;
            }

            Put(place, heap[child]);
        }

        Put(place, entry);
    }

    private void Put(int place, Entry entry)
    {
        _heap[place] = entry;
        _place[entry.Item] = place;
    }

    private readonly record struct Entry(double Key, int Item);
}
