using UavAgent.Core.Fleet;

namespace UavAgent.Fleet.Flight;

/// <summary>
/// A short closed tour, by iterated local search.
/// 1. Start with the nearest-neighbour tour.
/// 2. Reverse any stretch whose reversal shortens the tour, until none does (2-opt). This removes every crossing.
/// 3. Swap two neighbouring stretches (a double bridge, which 2-opt cannot undo in one move), do step 2 again, and keep the
///    result if it is shorter. Repeat a fixed number of times with fixed dice, so the same sites always give the same loop.
/// </summary>
internal static class Tour
{
    private const int Kicks = 300;

    /// <summary>A smaller gain is rounding, and could be won back and forth for ever.</summary>
    private const double LeastGainMetres = 1e-6;

    /// <returns>The index of every place once, starting with 0.</returns>
    public static int[] Through(IReadOnlyList<GeoPoint> places)
    {
        double[][] metres = [.. places.Select(from => places.Select(from.MetresTo).ToArray())];
        var best = Untangle(NearestNeighbour(metres), metres);
        var dice = new Random(1);
        for (var kick = 0; kick < Kicks && places.Count > 3; kick++)
        {
            var tried = Untangle(DoubleBridge(best, dice), metres);
            best = Length(tried, metres) < Length(best, metres) - LeastGainMetres ? tried : best;
        }

        return best;
    }

    private static double Length(int[] tour, double[][] metres) =>
        tour.Select((place, at) => metres[place][tour[(at + 1) % tour.Length]]).Sum();

    private static int[] NearestNeighbour(double[][] metres)
    {
        List<int> tour = [0], left = [.. Enumerable.Range(1, metres.Length - 1)];
        while (left.Count > 0)
        {
            tour.Add(left.MinBy(place => metres[tour[^1]][place]));
            left.Remove(tour[^1]);
        }

        return [.. tour];
    }

    private static int[] Untangle(int[] tour, double[][] metres)
    {
        for (var improved = true; improved;)
        {
            improved = false;
            for (var first = 1; first < tour.Length - 1; first++)
            {
                for (var last = first + 1; last < tour.Length; last++)
                {
                    var (before, after) = (tour[first - 1], tour[(last + 1) % tour.Length]);
                    var gain = metres[before][tour[first]] + metres[tour[last]][after]
                        - metres[before][tour[last]] - metres[tour[first]][after];
                    if (gain > LeastGainMetres)
                    {
                        Array.Reverse(tour, first, last - first + 1);
                        improved = true;
                    }
                }
            }
        }

        return tour;
    }

    private static int[] DoubleBridge(int[] tour, Random dice)
    {
        int[] cuts = [.. Enumerable.Range(1, tour.Length)];
        dice.Shuffle(cuts);
        Array.Sort(cuts, 0, 3);
        return [.. tour[..cuts[0]], .. tour[cuts[1]..cuts[2]], .. tour[cuts[0]..cuts[1]], .. tour[cuts[2]..]];
    }
}
