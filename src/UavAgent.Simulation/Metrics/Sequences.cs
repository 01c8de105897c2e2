namespace UavAgent.Simulation.Metrics;

/// <summary>How alike two orders of items are. No item appears twice in one order.</summary>
internal static class Sequences
{
    private const int Match = 2;
    private const int Mismatch = -1;
    private const int Gap = -1;

    /// <summary>
    /// From 0 for nothing in common to 1 for the same order. Items match within half the longer length of each other; a common
    /// start of up to four items closes a tenth of the remaining gap each.
    /// </summary>
    public static double JaroWinkler(int[] one, int[] other)
    {
        var reach = Math.Max(0, (Math.Max(one.Length, other.Length) / 2) - 1);
        var placeInOther = other.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var matches = new List<int>();
        foreach (var (at, item) in one.Index())
        {
            if (placeInOther.TryGetValue(item, out var place) && Math.Abs(place - at) <= reach)
            {
                matches.Add(place);
            }
        }

        if (matches.Count == 0)
        {
            return 0;
        }

        double count = matches.Count;
        var transpositions = matches.Zip(matches.Order()).Count(pair => pair.First != pair.Second) / 2;
        var jaro = ((count / one.Length) + (count / other.Length) + ((count - transpositions) / count)) / 3;
        return jaro + (0.1 * Math.Min(4, one.AsSpan().CommonPrefixLength(other)) * (1 - jaro));
    }

    /// <summary>
    /// 1 less the best local alignment's score over a perfect one's: 0 for the same order, 1 for nothing in common.
    /// </summary>
    public static double SmithWatermanDistance(int[] one, int[] other)
    {
        var (above, row, best) = (new int[other.Length + 1], new int[other.Length + 1], 0);
        foreach (var item in one)
        {
            for (var at = 1; at <= other.Length; at++)
            {
                var aligned = above[at - 1] + (item == other[at - 1] ? Match : Mismatch);
                row[at] = Math.Max(Math.Max(0, aligned), Math.Max(above[at], row[at - 1]) + Gap);
                best = Math.Max(best, row[at]);
            }

            (above, row) = (row, above);
        }

        var longer = Math.Max(one.Length, other.Length);
        return longer == 0 ? 0 : 1 - ((double)best / (Match * longer));
    }
}
