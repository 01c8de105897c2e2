using UavAgent.Policies.Frpl;

namespace UavAgent.Policies.Tests.Frpl;

public sealed class GreedyPlacementTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 0.995, 0.98)]
    [InlineData(4, 0.99, 0.85)]
    public void Solve_OnSmallCases_SavesNearlyWhatExhaustiveSearchDoes(int largestSize, double leastMean, double leastEver)
    {
        var shares = Enumerable.Range(0, 200).Select(seed =>
        {
            var problem = RandomProblem(new Random(seed), largestSize);
            var nothing = Cost(problem, []);
            return (nothing - Cost(problem, GreedyPlacement.Solve(problem)))
                / (nothing - Placements(problem).Min(one => Cost(problem, one)));
        }).ToList();

        output.WriteLine($"Of the best saving: mean {shares.Average():F4}, least {shares.Min():F4}.");
        Assert.InRange(shares.Average(), leastMean, 1 + 1e-9);
        Assert.All(shares, share => Assert.InRange(share, leastEver, 1 + 1e-9));
    }

    [Fact]
    public void Solve_WithEqualSizes_ChoosesAsEquation14Does()
    {
        for (var seed = 0; seed < 50; seed++)
        {
            var (problem, chosen) = (RandomProblem(new Random(seed), largestSize: 1), new List<(int, int)>());
            while (Pairs(problem).Except(chosen).Select(pair => chosen.Append(pair).ToList())
                .MinBy(one => Cost(problem, one)) is { } best
                && Cost(problem, best) < Cost(problem, chosen))
            {
                chosen = best;
            }

            Assert.Equal(chosen, GreedyPlacement.Solve(problem));
        }
    }

    [Fact]
    public void Solve_WhenOneLargeFileWouldShutOutBetterSmallOnes_TakesTheSmall() => Assert.Equal(
        [(0, 1), (0, 2)], GreedyPlacement.Solve(new PlacementProblem([[5, 4, 3]], [10, 5, 5], [10], NetworkCosts.Paper, 5)));

    [Fact]
    public void Solve_ForAFileThatCostsMoreToKeepThanItSaves_LeavesRoomFree() =>
        Assert.Equal([(0, 0)], GreedyPlacement.Solve(new PlacementProblem([[1, 0.001]], [1, 1], [2], NetworkCosts.Paper)));

    [Fact]
    public void Solve_WithFavour_LeavesACopyWhereItIs()
    {
        var problem = new PlacementProblem([[2, 1], [1, 2]], [1, 1], [1, 1], NetworkCosts.Paper);

        Assert.Equal([(0, 0), (1, 1)], GreedyPlacement.Solve(problem).Order());
        Assert.Equal(
            [(0, 1), (1, 0)], GreedyPlacement.Solve(problem with { Favour = (at, file) => at == file ? 1 : 1.25 }).Order());
    }

    private static PlacementProblem RandomProblem(Random random, int largestSize)
    {
        var (anchors, files) = random.Next(2) == 0 ? (2, 6) : (3, 4);
        return new PlacementProblem(
            [.. Enumerable.Range(0, anchors).Select(_ => Draw(files, () => 0.1 + (10 * Math.Pow(random.NextDouble(), 3))))],
            Draw(files, () => random.NextInt64(1, largestSize + 1)),
            Draw(anchors, () => random.NextInt64(largestSize, (2 * largestSize) + 1)),
            NetworkCosts.Paper);

        static T[] Draw<T>(int count, Func<T> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
    }

    private static IEnumerable<(int Anchor, int File)> Pairs(PlacementProblem problem) =>
        problem.Room.SelectMany((_, anchor) => problem.Sizes.Select((_, file) => (anchor, file)));

    /// <summary>Every placement that fits.</summary>
    private static List<List<(int Anchor, int File)>> Placements(PlacementProblem problem)
    {
        List<List<(int Anchor, int File)>> all = [[]];
        foreach (var pair in Pairs(problem))
        {
            all.AddRange([.. all.Select(one => one.Append(pair).ToList()).Where(one => Fits(problem, one, pair.Anchor))]);
        }

        return all;
    }

    private static bool Fits(PlacementProblem problem, List<(int Anchor, int File)> copies, int anchor) =>
        copies.Where(copy => copy.Anchor == anchor).Sum(copy => problem.Sizes[copy.File]) <= problem.Room[anchor];

    /// <summary>Eq. 12, or infinity if 13b is broken.</summary>
    private static double Cost(PlacementProblem problem, List<(int Anchor, int File)> copies)
    {
        var costs = problem.Costs;
        return !Enumerable.Range(0, problem.Room.Length).All(anchor => Fits(problem, copies, anchor))
            ? double.PositiveInfinity
            : copies.Sum(copy => costs.Caching * problem.Sizes[copy.File]) + Pairs(problem).Sum(pair =>
                problem.Demand[pair.Anchor][pair.File] * (copies.Contains(pair) ? costs.Local
                    : copies.Exists(copy => copy.File == pair.File) ? costs.Neighbour
                    : costs.Miss));
    }
}
