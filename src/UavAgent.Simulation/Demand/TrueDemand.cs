namespace UavAgent.Simulation.Demand;

/// <summary>One community's demand, by item number.</summary>
/// <param name="Shares">Of its requests. They sum to 1, unless it makes none.</param>
internal sealed record TrueDemand(double[] Shares, TimeSpan[] Tads)
{
    public TimeSpan MeanTad => TimeSpan.FromSeconds(Shares.Select((share, item) => share * Tads[item].TotalSeconds).Sum());

    /// <summary>Eq. 11 without its constants: popularity over deadline. Deadlines under a second count as one.</summary>
    public double ValueOf(int item) => Shares[item] / Math.Max(1, Tads[item].TotalSeconds);

    /// <summary>The items that are wanted at all, by falling key.</summary>
    public int[] RankedBy(Func<int, double> keyOf) =>
        [.. Enumerable.Range(0, Shares.Length).Where(item => Shares[item] > 0).OrderByDescending(keyOf)];
}
