using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;

namespace UavAgent.Core.Tests.Caching;

public class RankedCacheTests
{
    private static readonly Catalog Library =
        Libraries.Of(1, Libraries.Item("a", 40), Libraries.Item("b", 30), Libraries.Item("c", 30), Libraries.Item("new", 50));

    [Theory]
    [InlineData(2.5, new[] { 1, 2 })]
    [InlineData(2.0, new int[0])]
    [InlineData(double.NaN, new int[0])]
    public void TryAdd_EvictsOnlyLowerScores_AndNothingIfThatIsNotEnough(double score, int[] victims)
    {
        var (cache, evicted) = (new RankedCache(Library, Capacity.Bytes(100)), new List<(int Item, CatalogItem Copy)>());
        Array.ForEach([(0, 3), (1, 1), (2, 2)], entry => cache.TryAdd(entry.Item1, Library[entry.Item1], entry.Item2, evicted));

        var kept = cache.TryAdd(3, Library[3], score, evicted);

        Assert.Equal(victims, evicted.Select(victim => victim.Item));
        Assert.Equal(victims.Length > 0 ? (true, 90, 2) : (false, 100, 3), (kept, cache.Used, cache.Count));
    }
}
