using UavAgent.Core.Library;

namespace UavAgent.Origin.Tests;

internal static class Samples
{
    private static readonly DateTimeOffset Monday = new(2027, 2, 1, 10, 0, 0, TimeSpan.Zero);

    public static Catalog Catalog(long version) => new(
        new CatalogStamp(version, default, 0),
        [
            new CatalogItem("alerts/طقس \"1\"?#%\\.txt", ContentHash.Of([1]), 1)
            {
                Title = "Météo 🌧",
                Category = "Alerts",
                ContentType = "text/plain; charset=utf-8",
                Tad = TimeSpan.FromMilliseconds(4350),
                Pinned = true,
                Published = Monday,
                Expires = Monday.AddDays(1),
            },
            new CatalogItem("empty", ContentHash.Of([]), 0) { Category = "Alerts" },
        ])
    {
        Published = Monday,
        Revoked = ["00A1"],
    };
}
