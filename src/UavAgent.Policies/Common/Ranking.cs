namespace UavAgent.Policies.Common;

internal static class Ranking
{
    /// <summary>Items 0 to <paramref name="count"/> - 1 by falling value. Taking the first k costs O(n + k log n).</summary>
    public static IEnumerable<int> BestFirst(int count, Func<int, double> valueOf)
    {
        var entries = new (int, double)[count];
        for (var item = 0; item < count; item++)
        {
            entries[item] = (item, -valueOf(item));
        }

        var queue = new PriorityQueue<int, double>(entries);
        while (queue.TryDequeue(out var item, out _))
        {
            yield return item;
        }
    }

    /// <summary>
    /// The items with the highest positive values, at most <paramref name="limit"/> of them, in no particular order.
    /// </summary>
    public static int[] Top(int count, int limit, Func<int, double> valueOf)
    {
        var (items, values, found) = (new int[count], new double[count], 0);
        for (var item = 0; item < count; item++)
        {
            if (valueOf(item) is > 0 and var value)
            {
                (items[found], values[found]) = (item, -value);
                found++;
            }
        }

        if (found > limit)
        {
            Array.Sort(values, items, 0, found);
        }

        return items[..Math.Min(found, limit)];
    }
}
