namespace UavAgent.Policies.Frpl;

/// <summary>Problem 13, for one cluster. Anchors and files are numbered from 0.</summary>
/// <param name="Demand">By anchor and file: the requests expected in a period.</param>
/// <param name="Sizes">By file, in the unit of <paramref name="Room"/>.</param>
/// <param name="MeanSize">The size whose caching costs <see cref="NetworkCosts.Caching"/>.</param>
internal sealed record PlacementProblem(double[][] Demand, long[] Sizes, long[] Room, NetworkCosts Costs, double MeanSize = 1)
{
    /// <summary>By anchor and file: a factor on what a copy saves, which favours the copies that exist.</summary>
    public Func<int, int, double> Favour { get; init; } = (_, _) => 1;
}

/// <summary>
/// FRPL's Algorithm 2: add the copy that lowers the network cost (Eq. 12) the most, until none that fits lowers it.
/// 1. A file's first copy turns the whole cluster's misses into hits. A further one only makes some of those hits local.
/// 2. Savings therefore only fall, so files wait in a heap, and only the top one's is worked out anew.
/// 3. Eq. 14 ignores size, and so lets one large file shut out many small ones. With mixed sizes a second pass goes by saving
///    per byte, and the better of the two is taken.
/// </summary>
internal static class GreedyPlacement
{
    /// <returns>The copies, in the order in which they were chosen.</returns>
    public static List<(int Anchor, int File)> Solve(PlacementProblem problem)
    {
        var plain = Pass(problem, perByte: false);
        return problem.Sizes.Distinct().Skip(1).Any() && Pass(problem, perByte: true) is var dense && dense.Saving > plain.Saving
            ? dense.Copies
            : plain.Copies;
    }

    private static (List<(int Anchor, int File)> Copies, double Saving) Pass(PlacementProblem problem, bool perByte)
    {
        var (demand, sizes, costs) = (problem.Demand, problem.Sizes, problem.Costs);
        var (room, copies, saved) = (problem.Room.ToArray(), new List<(int, int)>(), 0.0);
        var (placed, isCovered) = (new bool[room.Length, sizes.Length], new bool[sizes.Length]);
        var totals = new double[sizes.Length];
        var waiting = new PriorityQueue<int, (double Rank, int File)>(sizes.Length);
        for (var file = 0; file < sizes.Length; file++)
        {
            foreach (var row in demand)
            {
                totals[file] += row[file];
            }

            Offer(file, BestCopy(file).Saving);
        }

        while (waiting.TryDequeue(out var file, out var offered))
        {
            var (anchor, saving) = BestCopy(file);
            if (saving > 0 && Rank(file, saving) <= offered.Rank)
            {
                (placed[anchor, file], isCovered[file]) = (true, true);
                room[anchor] -= sizes[file];
                saved += saving;
                copies.Add((anchor, file));
                saving = BestCopy(file).Saving;
            }

            Offer(file, saving);
        }

        return (copies, saved);

        double Rank(int file, double saving) => -saving / (perByte ? Math.Max(1, sizes[file]) : 1);

        void Offer(int file, double saving)
        {
            if (saving > 0)
            {
                waiting.Enqueue(file, (Rank(file, saving), file));
            }
        }

        (int Anchor, double Saving) BestCopy(int file)
        {
            var shared = (isCovered[file] ? 0 : (costs.Miss - costs.Neighbour) * totals[file])
                - (costs.Caching * sizes[file] / problem.MeanSize);
            var best = (Anchor: -1, Saving: 0.0);
            for (var anchor = 0; anchor < room.Length; anchor++)
            {
                if (!placed[anchor, file] && sizes[file] <= room[anchor] && room[anchor] > 0)
                {
                    var saving = (shared + ((costs.Neighbour - costs.Local) * demand[anchor][file]))
                        * problem.Favour(anchor, file);
                    best = saving > best.Saving ? (anchor, saving) : best;
                }
            }

            return best;
        }
    }
}
