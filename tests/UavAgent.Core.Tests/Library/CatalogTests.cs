using UavAgent.Core.Library;
using UavAgent.Core.Tests.Support;

namespace UavAgent.Core.Tests.Library;

public class CatalogTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5000)]
    public void IndexOf_FindsEveryItemByIdAndByKey_AndNoOther(int count)
    {
        var (catalog, others) = (Of("item", count), Of("ITEM", 100));

        var indexes = Enumerable.Range(0, count).ToList();
        Assert.Equal(indexes, indexes.Select(index => catalog.IndexOf($"item {index}")));
        Assert.Equal(indexes, indexes.Select(index => catalog.IndexOf(catalog.KeyOf(index))));
        Assert.All(others.Items, (other, index) =>
            Assert.Equal((-1, -1), (catalog.IndexOf(other.Id), catalog.IndexOf(others.KeyOf(index)))));
    }

    [Fact]
    public void Catalog_WithOneIdTwice_NamesIt()
    {
        var error = Assert.Throws<InvalidDataException>(
            () => Libraries.Of(1, [.. Of("item", 50).Items, Libraries.Item("item 7", version: 2)]));

        Assert.Contains("\"item 7\" twice", error.Message);
    }

    private static Catalog Of(string prefix, int count) =>
        Libraries.Of(1, Enumerable.Range(0, count).Select(index => Libraries.Item($"{prefix} {index}")));
}
