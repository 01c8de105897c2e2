using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace UavAgent.Policies.DeepRl.Learning;

/// <summary>
/// The constraints of Eq. 19, and the top-F′ rule of Eq. 27 under them. A placement Γ has a row for each member of the cluster
/// and a column for each item, 1 where it is cached. Each member takes in the best items that it lacks, at most L of them, and
/// evicts only items of lower value. With equal sizes, that is section III-C's rule.
/// </summary>
internal sealed class PlacementRules(int members, int items, int transferLimit)
{
    /// <summary>The size of a column that stands for no item.</summary>
    public const long Absent = long.MaxValue;

    /// <summary>With mixed sizes, a smaller item may fit where a better one did not.</summary>
    private const int MaxMisfits = 4;

    private readonly float[] _inside = new float[items];
    private readonly float[] _outside = new float[items];
    private readonly float[] _values = new float[items];
    private readonly int[] _victims = new int[items];

    public int Members => members;

    public int Items => items;

    public int Cells => members * items;

    /// <summary>L: the most items that a member fetches in one period.</summary>
    public int TransferLimit => transferLimit;

    /// <summary>F′ of each member, in the unit of <see cref="Sizes"/>.</summary>
    public long[] Rooms { get; } = new long[members];

    public long[] Sizes { get; } = new long[items];

    /// <summary>The paper's world, in which all items are of one size.</summary>
    public static PlacementRules Uniform(int members, int items, int capacity, int transferLimit)
    {
        var rules = new PlacementRules(members, items, transferLimit);
        Array.Fill(rules.Rooms, capacity);
        Array.Fill(rules.Sizes, 1);
        return rules;
    }

    /// <returns>The first member that holds the item, or -1.</returns>
    public int FirstHolder(ReadOnlySpan<byte> placement, int item)
    {
        for (var member = 0; member < members; member++)
        {
            if (placement[(member * items) + item] != 0)
            {
                return member;
            }
        }

        return -1;
    }

    /// <param name="values">A value for each cell of a placement.</param>
    public void ChooseBest(ReadOnlySpan<float> values, ReadOnlySpan<byte> held, Span<byte> next)
    {
        held.CopyTo(next);
        for (var member = 0; member < members; member++)
        {
            Improve(values.Slice(member * items, items), next.Slice(member * items, items), Rooms[member], transferLimit);
        }
    }

    /// <summary>Eq. 27's random action.</summary>
    public void ChooseAtRandom(Random random, ReadOnlySpan<byte> held, Span<byte> next)
    {
        held.CopyTo(next);
        Shuffle(random, next, transferLimit);
    }

    /// <summary>Fills every cache at random, as before a flight, where no transfer limit applies.</summary>
    public void FillAtRandom(Random random, Span<byte> placement)
    {
        placement.Clear();
        Shuffle(random, placement, items);
    }

    /// <summary>The fallback, which needs no network: the cluster holds its most popular items, each once.</summary>
    public void ChooseByPopularity(ReadOnlySpan<float> popularity, ReadOnlySpan<byte> held, Span<byte> next)
    {
        held.CopyTo(next);
        for (var member = 0; member < members; member++)
        {
            for (var item = 0; item < items; item++)
            {
                var holder = FirstHolder(next, item);
                _values[item] = popularity[item] > 0 && (holder < 0 || holder == member)
                    ? popularity[item]
                    : float.NegativeInfinity;
            }

            Improve(_values, next.Slice(member * items, items), Rooms[member], transferLimit);
        }
    }

    private void Shuffle(Random random, Span<byte> placement, int limit)
    {
        for (var member = 0; member < members; member++)
        {
            foreach (ref var value in _values.AsSpan())
            {
                value = random.NextSingle();
            }

            Improve(_values, placement.Slice(member * items, items), Rooms[member], limit);
        }
    }

    private void Improve(ReadOnlySpan<float> values, Span<byte> row, long capacity, int limit)
    {
        var room = capacity;
        for (var item = 0; item < items; item++)
        {
            var fits = Sizes[item] <= capacity;
            row[item] &= fits ? (byte)1 : (byte)0;
            _inside[item] = row[item] != 0 ? values[item] : float.PositiveInfinity;
            _outside[item] = row[item] == 0 && fits ? values[item] : float.NegativeInfinity;
            room -= row[item] * Sizes[item];
        }

        // A member may have less room than it had, when items have been pinned since.
        TryMakeRoom(values, row, ref room, needed: 0, below: float.PositiveInfinity);
        for (var (fetched, misfits) = (0, 0); fetched < limit && misfits < MaxMisfits;)
        {
            var best = IndexOf(_outside, TensorPrimitives.Max<float>(_outside));
            if (!(_outside[best] > float.NegativeInfinity))
            {
                return;
            }

            _outside[best] = float.NegativeInfinity;
            if (TryMakeRoom(values, row, ref room, Sizes[best], values[best]))
            {
                (row[best], room) = (1, room - Sizes[best]);
                fetched++;
            }
            else
            {
                misfits++;
            }
        }
    }

    /// <summary>
    /// Evicts items of a value under <paramref name="below"/>, lowest first; or nothing, if they would not be enough.
    /// </summary>
    private bool TryMakeRoom(ReadOnlySpan<float> values, Span<byte> row, ref long room, long needed, float below)
    {
        var (count, freed) = (0, 0L);
        while (room + freed < needed && TensorPrimitives.Min<float>(_inside) is var lowest && lowest < below)
        {
            var victim = _victims[count++] = IndexOf(_inside, lowest);
            freed += Sizes[victim];
            _inside[victim] = float.PositiveInfinity;
        }

        var isEnough = room + freed >= needed;
        foreach (var victim in _victims.AsSpan(0, count))
        {
            (row[victim], _inside[victim]) = isEnough ? ((byte)0, float.PositiveInfinity) : ((byte)1, values[victim]);
        }

        room += isEnough ? freed : 0;
        return isEnough;
    }

    /// <summary>Searches by bits, which is vectorised where a search for a float is not.</summary>
    private static int IndexOf(ReadOnlySpan<float> values, float value) => Math.Max(
        0, MemoryMarshal.Cast<float, int>(values).IndexOf(BitConverter.SingleToInt32Bits(value)));
}
