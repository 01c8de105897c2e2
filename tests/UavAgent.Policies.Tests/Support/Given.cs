using System.Text;
using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Policies.Tests.Support;

internal static class Given
{
    public static CatalogItem Item(string id, long bytes = 100) => new(id, ContentHash.Of(Encoding.UTF8.GetBytes(id)), bytes);

    public static Catalog Library(IEnumerable<CatalogItem> items, long version = 1) =>
        new(new CatalogStamp(version, ContentHash.Of(BitConverter.GetBytes(version)), 1000), items);

    /// <summary>Items named "0", "1", ..., each at the index of its name.</summary>
    public static Catalog Library(int count) => Library(Enumerable.Range(0, count).Select(item => Item($"{item}")));

    public static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    public static PolicyFactory Policy(string name, string tuning = "{}", Forecast forecast = null)
    {
        var settings = Settings.Parse(tuning, "tuning");
        var factory = PolicyRegistry.Configure(name, settings.Root, forecast);
        settings.ThrowIfInvalid();
        return factory;
    }

    /// <summary>Each community lists the popularity of items "0", "1", ...; every TAD is a minute.</summary>
    public static Forecast Forecast(params (string Anchor, double[] Popularity)[] communities) => new(
        [.. communities[0].Popularity.Select((_, item) => $"{item}")],
        [.. communities.Select(
            one => new CommunityForecast(one.Anchor, one.Popularity, [.. one.Popularity.Select(_ => Seconds(60))]))]);
}
