using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Users;

/// <summary>One community's ranking of the files, and Zipf demand over it.</summary>
internal sealed class Tastes
{
    private readonly double[] _cumulative;

    private Tastes(string[] ranking, double zipf)
    {
        Ranking = ranking;
        var sum = 0.0;
        _cumulative = [.. Enumerable.Range(1, ranking.Length).Select(rank => sum += Math.Pow(rank, -zipf))];
    }

    public IReadOnlyList<string> Ranking { get; }

    /// <summary>
    /// Each community starts from the shared ranking. Walking down it, a rank is swapped, with the swap probability, for one
    /// that is up to the swap reach later.
    /// </summary>
    public static IReadOnlyList<Tastes> For(int communities, IReadOnlyList<string> shared, DemandSettings demand, Random random)
    {
        List<Tastes> all = [];
        while (all.Count < communities)
        {
            string[] ranking = [.. shared];
            for (var rank = 0; rank < ranking.Length - 1; rank++)
            {
                if (random.NextDouble() < demand.SwapProbability)
                {
                    var other = rank + random.Next(1, Math.Min(demand.SwapReach, ranking.Length - 1 - rank) + 1);
                    (ranking[rank], ranking[other]) = (ranking[other], ranking[rank]);
                }
            }

            // In a handful of files chance may leave no difference, and so nothing for a ferry to carry.
            var fresh = Array.FindIndex(ranking, id => all.TrueForAll(earlier => earlier.Ranking[0] != id));
            if (fresh > 0 && demand.SwapProbability > 0)
            {
                (ranking[0], ranking[fresh]) = (ranking[fresh], ranking[0]);
            }

            all.Add(new Tastes(ranking, demand.Zipf));
        }

        return all;
    }

    public string Pick(Random random)
    {
        var found = Array.BinarySearch(_cumulative, random.NextDouble() * _cumulative[^1]);
        return Ranking[found < 0 ? ~found : found];
    }
}
