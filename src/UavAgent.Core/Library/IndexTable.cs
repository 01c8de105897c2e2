namespace UavAgent.Core.Library;

/// <summary>
/// Finds places in an array by a hash of what they hold, with linear probing in a table that is at most half full. It keeps no
/// keys, so it takes 8 bytes an item where a dictionary takes 30.
/// </summary>
internal sealed class IndexTable(int capacity)
{
    // An index plus one, so that zero is an empty slot.
    private readonly int[] _slots = new int[(2 * capacity) + 1];

    public void Add(int hash, int index)
    {
        var slot = FirstSlot(hash);
        while (_slots[slot] != 0)
        {
            slot = Next(slot);
        }

        _slots[slot] = index + 1;
    }

    /// <returns>The index that matches, or -1.</returns>
    public int Find<TSought>(int hash, TSought sought, Func<TSought, int, bool> matches)
    {
        var slot = FirstSlot(hash);
        while (_slots[slot] != 0 && !matches(sought, _slots[slot] - 1))
        {
            slot = Next(slot);
        }

        return _slots[slot] - 1;
    }

    private int FirstSlot(int hash) => (int)((uint)hash % (uint)_slots.Length);

    private int Next(int slot) => slot + 1 < _slots.Length ? slot + 1 : 0;
}
