using UavAgent.Input;

namespace UavAgent.Policies.Frpl;

/// <param name="Period">A time slot, and one round of federation.</param>
/// <param name="Ridge">α of Eq. 6.</param>
/// <param name="Clusters">κ, for k-means. Zero leaves positions unused.</param>
/// <param name="CellMetres">The radius within which people use this anchor.</param>
/// <param name="Loyalty">How much more a copy is worth where it already is. Zero plans afresh, as the paper does.</param>
internal sealed record FrplTuning(
    TimeSpan Period, double Ridge, int Clusters, double CellMetres, double Loyalty, NetworkCosts Costs)
{
    public static FrplTuning Read(SettingsSection tuning) => new(
        ReadPeriod(tuning),
        tuning.Number("ridge", 1, min: 0, max: 1e6),
        tuning.Integer("crowdClusters", 6, min: 0, max: 32),
        tuning.Number("cellMetres", 250, min: 10, max: 10_000),
        tuning.Number("loyalty", 0.25, min: 0, max: 100),
        NetworkCosts.Read(tuning));

    public static TimeSpan ReadPeriod(SettingsSection tuning) => tuning.Seconds("periodSeconds", 600, min: 1, max: 365 * 86_400);
}

/// <summary>The prices of Eq. 12, by default from Table I.</summary>
/// <param name="Caching">α_C: of keeping an item of the mean size for one period.</param>
/// <param name="Local">α_S: of a request that its own anchor serves.</param>
/// <param name="Neighbour">Of one that another anchor serves. Eq. 3 makes it 0; ours is α_S and one backhaul hop, α_M.</param>
/// <param name="Miss">α_M + α_Mk: of one that no anchor serves.</param>
internal sealed record NetworkCosts(double Caching = 1.5, double Local = 180, double Neighbour = 193, double Miss = 383)
{
    public static NetworkCosts Paper { get; } = new();

    public static NetworkCosts Read(SettingsSection section)
    {
        var costs = new NetworkCosts(
            section.Number("cachingCost", Paper.Caching, min: 0, max: 1e6),
            section.Number("localCost", Paper.Local, min: 0, max: 1e6),
            section.Number("neighbourCost", Paper.Neighbour, min: 0, max: 1e6),
            section.Number("missCost", Paper.Miss, min: 0, max: 1e6));
        if (costs.Miss < Math.Max(costs.Local, costs.Neighbour))
        {
            section.Reject("missCost", "a miss would be cheaper than a hit. Write at least localCost and neighbourCost.");
        }

        return costs;
    }
}
