using System.Text;
using UavAgent.Core.Library;

namespace UavAgent.Core.Tests.Support;

internal static class Libraries
{
    public static CatalogItem Item(string id, long bytes = 100, int version = 1) =>
        new(id, ContentHash.Of(Encoding.UTF8.GetBytes($"{id} v{version}")), bytes);

    public static Catalog Of(long version, params IEnumerable<CatalogItem> items) =>
        new(new CatalogStamp(version, ContentHash.Of(BitConverter.GetBytes(version)), 1000), items);

    /// <summary>Items named "0", "1", ..., each at the index of its name.</summary>
    public static Catalog Numbered(int count, long bytes = 100) =>
        Of(1, Enumerable.Range(0, count).Select(item => Item($"{item}", bytes)));
}
