namespace UavAgent.Policies.Bandits;

/// <summary>FedMAB's aggregation, Eq. 24 to 29. Distributions are lists of shares that sum to 1.</summary>
internal static class FederationEquations
{
    /// <summary>Counts as a distribution with no zero in it: each count is raised by one half.</summary>
    public static double[] Smoothed(ReadOnlySpan<double> counts)
    {
        var total = counts.Length / 2.0;
        foreach (var count in counts)
        {
            total += count;
        }

        var shares = new double[counts.Length];
        for (var at = 0; at < shares.Length; at++)
        {
            shares[at] = (counts[at] + 0.5) / total;
        }

        return shares;
    }

    public static double KullbackLeibler(ReadOnlySpan<double> p, ReadOnlySpan<double> q)
    {
        var sum = 0.0;
        for (var at = 0; at < p.Length; at++)
        {
            sum += p[at] > 0 ? p[at] * Math.Log(p[at] / q[at]) : 0;
        }

        return Math.Max(0, sum);
    }

    /// <summary>Eq. 24a. Where every divergence is zero it is 0/0, and the anchors count equally.</summary>
    /// <param name="divergences">From this anchor to each anchor, itself included.</param>
    /// <param name="rho">Eq. 24b: no less than their sum.</param>
    public static double[] Contributions(double[] divergences, double rho)
    {
        var total = divergences.Sum(divergence => rho - divergence);
        return Array.ConvertAll(divergences, divergence => total > 0 ? (rho - divergence) / total : 1.0 / divergences.Length);
    }

    /// <summary>Eq. 27: 1 while popularity stands still, and 0 when it has nothing in common with what it was.</summary>
    public static double LocalWeight(double[] now, double[] before)
    {
        double[] mean = [.. now.Zip(before, (one, other) => (one + other) / 2)];
        var jensenShannon = (KullbackLeibler(now, mean) + KullbackLeibler(before, mean)) / 2;
        return Math.Max(0, 1 - (jensenShannon / Math.Log(2)));
    }

    /// <summary>Eq. 28 without its regret, which differs from item to item.</summary>
    public static double Openness(double betaDecay, double betaScale, long epoch) => Math.Exp(-betaDecay * epoch) / betaScale;

    /// <summary>Eq. 28. The regret 1 - Q is taken with Q mapped onto [0, 1].</summary>
    public static double AggregateWeight(double q, double openness) =>
        openness * (BanditEquations.MaxQ - q) / (2 * BanditEquations.MaxQ);

    /// <summary>Eq. 26 and 29, divided by the sum of the weights so that Q stays in its range.</summary>
    public static double Merged(double q, double aggregate, double localWeight, double aggregateWeight) =>
        localWeight + aggregateWeight > 0
            ? ((localWeight * q) + (aggregateWeight * aggregate)) / (localWeight + aggregateWeight)
            : q;
}
