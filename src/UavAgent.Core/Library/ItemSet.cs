using System.Numerics;

namespace UavAgent.Core.Library;

/// <summary>A set of one catalog's items, a bit each. A set that has been put in a message is never changed again.</summary>
internal sealed class ItemSet
{
    private readonly ulong[] _words;

    public ItemSet(int catalogCount) => _words = new ulong[(catalogCount + 63) / 64];

    public ItemSet(int catalogCount, IEnumerable<int> items)
        : this(catalogCount)
    {
        foreach (var item in items)
        {
            Add(item);
        }
    }

    private ItemSet(ItemSet other) => (_words, Count) = ([.. other._words], other.Count);

    public int Count { get; private set; }

    public bool Contains(int item) => (_words[item >> 6] & (1UL << item)) != 0;

    public bool Add(int item) => !Contains(item) && Flip(item, +1);

    public bool Remove(int item) => Contains(item) && Flip(item, -1);

    public ItemSet Copy() => new(this);

    /// <summary>The items in ascending order.</summary>
    public int[] ToArray()
    {
        var items = new int[Count];
        var next = 0;
        foreach (var item in this)
        {
            items[next++] = item;
        }

        return items;
    }

    /// <summary>The items that are in both sets, as they are now.</summary>
    public List<int> SharedWith(ItemSet other)
    {
        var shared = new List<int>();
        for (var word = 0; word < _words.Length && Count > 0; word++)
        {
            for (var both = _words[word] & other._words[word]; both != 0; both &= both - 1)
            {
                shared.Add((word << 6) + BitOperations.TrailingZeroCount(both));
            }
        }

        return shared;
    }

    public Enumerator GetEnumerator() => new(_words);

    private bool Flip(int item, int change)
    {
        _words[item >> 6] ^= 1UL << item;
        Count += change;
        return true;
    }

    public struct Enumerator(ulong[] words)
    {
        private int _word = -1;
        private ulong _left;

        public int Current { get; private set; }

        public bool MoveNext()
        {
            while (_left == 0)
            {
                if (++_word >= words.Length)
                {
                    return false;
                }

                _left = words[_word];
            }

            Current = (_word << 6) + BitOperations.TrailingZeroCount(_left);
            _left &= _left - 1;
            return true;
        }
    }
}
