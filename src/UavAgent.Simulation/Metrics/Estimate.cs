namespace UavAgent.Simulation.Metrics;

/// <summary>A mean over seeds.</summary>
/// <param name="Margin">Half the width of its 95% confidence interval, by Student's t. Null for one seed.</param>
internal readonly record struct Estimate(double Mean, double? Margin)
{
    /// <summary>The 97.5th percentile of t, for 1 to 10 degrees of freedom.</summary>
    private static readonly double[] FewSeeds = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

    /// <returns>Null if any seed lacks the figure: a mean of only those that recovered, say, would flatter.</returns>
    public static Estimate? Of(IEnumerable<double?> figures)
    {
        double?[] all = [.. figures];
        if (all.Length == 0 || all.Contains(null))
        {
            return null;
        }

        var (mean, freedom) = (all.Average()!.Value, all.Length - 1);
        var squares = all.Sum(figure => Math.Pow(figure!.Value - mean, 2));
        return new Estimate(mean, freedom > 0 ? StudentT(freedom) * Math.Sqrt(squares / freedom / all.Length) : null);
    }

    /// <summary>Beyond the table, Fisher's expansion in 1/n is right to three decimals.</summary>
    private static double StudentT(int freedom) => freedom <= FewSeeds.Length
        ? FewSeeds[freedom - 1]
        : 1.95996 + (2.37227 / freedom) + (2.8225 / Math.Pow(freedom, 2)) + (2.5559 / Math.Pow(freedom, 3));
}
