using UavAgent.Core.Library;

namespace UavAgent.Policies.Preloading;

/// <summary>A forecast for one community, by the items of one catalog.</summary>
/// <param name="Shares">Of the community's requests.</param>
/// <param name="Tad">In seconds.</param>
internal sealed record ExpectedDemand(double[] Shares, double[] Tad)
{
    /// <summary>Eq. 11 divides by the TAD, so one of zero counts as this many seconds.</summary>
    private const double LeastTad = 1;

    /// <summary>An item's TAD is the forecast's, or else the catalog's, or else the mean of those that are known.</summary>
    public static ExpectedDemand Of(Forecast forecast, CommunityForecast community, Catalog catalog)
    {
        var shares = new double[catalog.Count];
        var tad = catalog.Items.Select(item => item.Tad?.TotalSeconds).ToArray();
        var total = community.Popularity.Sum();
        foreach (var (at, id) in forecast.Items.Index())
        {
            if (catalog.IndexOf(id) is >= 0 and var item)
            {
                shares[item] = total > 0 ? community.Popularity[at] / total : 0;
                tad[item] = community.Tad[at] == CommunityForecast.UnknownTad ? tad[item] : community.Tad[at].TotalSeconds;
            }
        }

        var usual = tad.Average() ?? LeastTad;
        return new ExpectedDemand(shares, Array.ConvertAll(tad, seconds => Math.Max(LeastTad, seconds ?? usual)));
    }

    public static ExpectedDemand Mean(IReadOnlyCollection<ExpectedDemand> communities, int items) => new(
        [.. Enumerable.Range(0, items).Select(item => communities.Sum(one => one.Shares[item] / communities.Count))],
        [.. Enumerable.Range(0, items).Select(
            item => Math.Max(LeastTad, communities.Sum(one => one.Tad[item] / communities.Count)))]);

    /// <summary>Eq. 11 with κ = 1: popularity over TAD, scaled so that no value exceeds 1.</summary>
    public double[] Values()
    {
        var (mostPopular, leastTad) = (Shares.DefaultIfEmpty().Max(), Tad.DefaultIfEmpty().Min());
        return [.. Shares.Zip(Tad, (share, tad) => share > 0 ? leastTad / mostPopular * share / tad : 0)];
    }
}
