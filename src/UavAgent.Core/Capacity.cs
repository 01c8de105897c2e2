using System.Globalization;
using UavAgent.Core.Library;

namespace UavAgent.Core;

/// <summary>The size of a cache: bytes in the field, or a count of items for the papers' experiments.</summary>
internal readonly record struct Capacity(long Amount, bool CountsItems)
{
    public static Capacity Bytes(long bytes) => new(bytes, CountsItems: false);

    public static Capacity Items(long count) => new(count, CountsItems: true);

    /// <summary>How much of <see cref="Amount"/> the item takes.</summary>
    public long CostOf(CatalogItem item) => CountsItems ? 1 : item.Bytes;

    public override string ToString() =>
        CountsItems ? string.Create(CultureInfo.InvariantCulture, $"{Amount} items") : ByteSize.Format(Amount);
}
