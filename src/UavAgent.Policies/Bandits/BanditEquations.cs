namespace UavAgent.Policies.Bandits;

/// <summary>Where an item was served in one epoch at one anchor, within its deadline.</summary>
internal enum Served : byte
{
    No,
    FromCache,
    ByFerry,
}

/// <summary>Top-k MAB. Numbers are those of the FedMAB paper, unless they say otherwise.</summary>
internal static class BanditEquations
{
    /// <summary>The three rewards each lie in [-1, 1], so their sum and every Q-value lie within this of zero.</summary>
    public const double MaxQ = 3;

    /// <summary>Eq. 19, and one anchor's term of Eq. 20 and 21 in their first form.</summary>
    /// <param name="change">The rise in availability from the epoch before.</param>
    public static double Reward(bool served, double change) => served ? (change >= 0 ? 1 : 0) : (change < 0 ? -1 : 0);

    /// <summary>Eq. 20 and 21: the mean of the anchors' terms, and zero where there is no anchor to average over.</summary>
    public static double MeanReward(double sumOfTerms, int anchors) => anchors > 0 ? sumOfTerms / anchors : 0;

    /// <summary>Eq. 7 to 9 of the Top-k paper: an item has added to availability if it was served.</summary>
    public static double SignReward(bool served) => served ? 1 : -1;

    /// <summary>Eq. 22. The ferrying and global rewards count only when a ferry is there to bring them.</summary>
    public static double NextQ(double q, double learningRate, double local, double ferrying, double global, bool ferryPresent) =>
        ((1 - learningRate) * q) + (learningRate * (local + (ferryPresent ? ferrying + global : 0)));

    /// <summary>Eq. 23. An item that was never asked for counts as asked for once.</summary>
    public static double UpperBound(double q, double degree, long epoch, double requests) =>
        q + Math.Sqrt(degree * Math.Log(Math.Max(1, epoch)) / Math.Max(1, requests));

    /// <summary>The chance that a slot is filled at random. It falls by <paramref name="decay"/> each epoch, to zero.</summary>
    public static double Epsilon(double initial, double decay, long epoch) => Math.Max(0, initial - (decay * epoch));
}
