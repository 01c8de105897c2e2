namespace UavAgent.Simulation.Demand;

/// <summary>
/// Rank r, from 0, is asked for in proportion to (r + 1)^-exponent. Draws take constant time, by Walker's alias method.
/// </summary>
internal sealed class ZipfLaw
{
    private readonly double[] _shares;
    private readonly (double Keep, int Alias)[] _columns;

    public ZipfLaw(int ranks, double exponent)
    {
        Exponent = exponent;
        double[] weights = [.. Enumerable.Range(1, ranks).Select(rank => Math.Pow(rank, -exponent))];
        var total = weights.Sum();
        _shares = Array.ConvertAll(weights, weight => weight / total);
        _columns = [.. _shares.Select((share, rank) => (share * ranks, rank))];

        var low = new Stack<int>(Enumerable.Range(0, ranks).Where(rank => _columns[rank].Keep < 1));
        var high = new Stack<int>(Enumerable.Range(0, ranks).Where(rank => _columns[rank].Keep >= 1));
        while (low.TryPop(out var taker) && high.TryPop(out var giver))
        {
            _columns[taker].Alias = giver;
            _columns[giver].Keep -= 1 - _columns[taker].Keep;
            (_columns[giver].Keep < 1 ? low : high).Push(giver);
        }
    }

    public double Exponent { get; }

    public double ShareOf(int rank) => _shares[rank];

    public int Draw(Dice dice)
    {
        var point = dice.Fraction() * _columns.Length;
        var rank = (int)point;
        return point - rank < _columns[rank].Keep ? rank : _columns[rank].Alias;
    }
}
