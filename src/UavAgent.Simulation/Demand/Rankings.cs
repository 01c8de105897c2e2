using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Demand;

/// <summary>Each community's items, most wanted first, and the ways in which that order changes.</summary>
internal sealed class Rankings
{
    private readonly DemandSpec _demand;
    private readonly Dice _dice;
    private readonly List<int>[] _tastes;
    private readonly List<int>[] _byCommunity;
    private int[]? _pairs;

    public Rankings(DemandSpec demand, int items, int communities, Dice dice)
    {
        (_demand, _dice) = (demand, dice);
        Shared = dice.Permutation(items);
        _tastes = [.. Enumerable.Range(0, demand.Tastes).Select(_ => Shared.ToList())];
        _byCommunity = [.. Enumerable.Range(0, communities).Select(community => _tastes[community % _tastes.Length])];
        Swap(demand.SwapProbability);
    }

    /// <summary>The ranking that every community started from.</summary>
    public IReadOnlyList<int> Shared { get; }

    public int Items => _tastes[0].Count;

    public int ItemAt(int community, int rank) => _byCommunity[community][rank];

    /// <summary>Walks down each ranking, and swaps a rank with one that is 1 to swapReach places later.</summary>
    public void Swap(double probability)
    {
        foreach (var ranking in _tastes)
        {
            for (var rank = 0; rank < Items - 1; rank++)
            {
                if (_dice.Fraction() < probability)
                {
                    var later = rank + 1 + _dice.Below(Math.Min(_demand.SwapReach, Items - 1 - rank));
                    (ranking[rank], ranking[later]) = (ranking[later], ranking[rank]);
                }
            }
        }
    }

    public void Reshuffle(double share)
    {
        var chosen = _dice.Permutation(Items)[..(int)Math.Round(share * Items)];
        var order = _dice.Permutation(chosen.Length);
        Replace(chosen.Select((item, at) => (item, chosen[order[at]])));
    }

    /// <summary>
    /// Every item trades places with a partner, always the same one, so that doing it twice restores the rankings.
    /// </summary>
    public void Alternate()
    {
        var pairs = _pairs ??= _dice.Permutation(Items)[..(Items & ~1)];
        Replace(pairs.Select((item, at) => (item, pairs[at ^ 1])));
    }

    /// <summary>
    /// Numbers new items after the old, and gives each a random place among the top ranks, the same in every community.
    /// </summary>
    public void Add(int count, int topRanks)
    {
        var (first, total) = (Items, Items + count);
        var newcomerAt = new int?[total];
        foreach (var (offset, rank) in _dice.Permutation(Math.Clamp(topRanks, count, total)).Take(count).Index())
        {
            newcomerAt[rank] = first + offset;
        }

        foreach (var ranking in _tastes)
        {
            var old = new Queue<int>(ranking);
            ranking.Clear();
            ranking.AddRange(newcomerAt.Select(item => item ?? old.Dequeue()));
        }
    }

    private void Replace(IEnumerable<(int Item, int With)> changes)
    {
        int[] replacement = [.. Enumerable.Range(0, Items)];
        foreach (var (item, with) in changes)
        {
            replacement[item] = with;
        }

        foreach (var ranking in _tastes)
        {
            for (var rank = 0; rank < ranking.Count; rank++)
            {
                ranking[rank] = replacement[ranking[rank]];
            }
        }
    }
}
