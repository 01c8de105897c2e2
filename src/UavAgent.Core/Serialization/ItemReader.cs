using System.Numerics;
using System.Runtime.InteropServices;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Core.Serialization;

/// <summary>
/// Reads what <see cref="ItemWriter"/> wrote, and trusts none of it: a count cannot exceed the bytes that are left, and every
/// fault leaves <see cref="Read{T}"/> as an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ItemReader : BinaryReader
{
    /// <summary>What <see cref="ReadItem"/> gives for an item that this catalog no longer has.</summary>
    public const int Withdrawn = -1;

    /// <summary>
    /// The limits leave room to count on without overflow. The writer keeps to them, so what it writes can always be read.
    /// </summary>
    public const long LargestCount = long.MaxValue / 4, LongestMilliseconds = 100L * 365 * 24 * 3600 * 1000;

    private ItemReader(byte[] bytes, Catalog catalog, ItemNaming naming)
        : base(new MemoryStream(bytes, writable: false)) => (Catalog, Naming) = (catalog, naming);

    public Catalog Catalog { get; }

    public ItemNaming Naming { get; }

    public long Left => BaseStream.Length - BaseStream.Position;

    public static T Read<T>(byte[] bytes, Catalog catalog, ItemNaming naming, Func<ItemReader, T> read)
    {
        using var reader = new ItemReader(bytes, catalog, naming);
        try
        {
            return read(reader);
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException("It is cut short or garbled.", error);
        }
    }

    public static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }

    public long ReadCount(long max = LargestCount)
    {
        var count = Read7BitEncodedInt64();
        Require(count >= 0 && count <= max, "A count is out of range.");
        return count;
    }

    public double ReadNumber(double min, double max)
    {
        var number = ReadDouble();
        Require(number >= min && number <= max, "A number is out of range, or is not a number.");
        return number;
    }

    public TimeSpan ReadDuration() => TimeSpan.FromMilliseconds(ReadCount(LongestMilliseconds));

    public DateTimeOffset ReadInstant()
    {
        var ticks = ReadInt64();
        Require(ticks >= 0 && ticks <= DateTimeOffset.MaxValue.UtcTicks, "A date is out of range.");
        return new DateTimeOffset(ticks, TimeSpan.Zero);
    }

    public string ReadName()
    {
        var name = ReadString();
        Require(FleetPlan.IsValidName(name), "A name is not a valid one.");
        return name;
    }

    public ContentHash ReadHash()
    {
        Span<byte> digest = stackalloc byte[ContentHash.Length];
        BaseStream.ReadExactly(digest);
        return new ContentHash(digest);
    }

    /// <returns>The item, or <see cref="Withdrawn"/>.</returns>
    public int ReadItem() => Naming == ItemNaming.ByKey ? Catalog.IndexOf(ReadUInt64()) : (int)ReadCount(Catalog.Count - 1);

    public List<T> ReadList<T>(Func<T> readOne, int max = int.MaxValue)
    {
        var list = new List<T>();
        for (var left = ReadCount(Math.Min(max, Left)); left > 0; left--)
        {
            list.Add(readOne());
        }

        return list;
    }

    public T? ReadOptional<T>(Func<T> read)
        where T : class => ReadBoolean() ? read() : null;

    /// <summary>The items, less any that were withdrawn.</summary>
    public int[] ReadItems() => [.. ReadList(ReadItem, Catalog.MaxItems).Where(item => item != Withdrawn)];

    public ItemSet ReadSet()
    {
        if (!ReadBoolean())
        {
            return new ItemSet(Catalog.Count, ReadItems());
        }

        var bitmap = new byte[(Catalog.Count + 7) / 8];
        BaseStream.ReadExactly(bitmap);
        return new ItemSet(
            Catalog.Count, Enumerable.Range(0, Catalog.Count).Where(item => (bitmap[item / 8] & (1 << (item % 8))) != 0));
    }

    public ItemSet ReadCopies() => Naming == ItemNaming.ByIndex ? ReadSet() : new ItemSet(
        Catalog.Count,
        ReadList(() => (Item: ReadItem(), Tag: ReadUInt32()), Catalog.MaxItems)
            .Where(copy => copy.Item != Withdrawn && (uint)Catalog[copy.Item].Hash.Prefix == copy.Tag).Select(copy => copy.Item));

    /// <summary>Fills per-item arrays, given in the order in which they were written.</summary>
    public void ReadTable<T>(params T[][] columns)
        where T : unmanaged, INumberBase<T>
    {
        Span<T> cell = stackalloc T[1];
        for (var rows = ReadCount(Left); rows > 0; rows--)
        {
            var item = ReadItem();
            foreach (var column in columns)
            {
                BaseStream.ReadExactly(MemoryMarshal.AsBytes(cell));
                Require(T.IsFinite(cell[0]), "A table holds a value that is not a finite number.");
                if (item != Withdrawn)
                {
                    column[item] = cell[0];
                }
            }
        }
    }

    /// <summary>Reads a section, or passes over it when <paramref name="read"/> is null.</summary>
    public void ReadSection(Action<ItemReader>? read)
    {
        var length = ReadInt32();
        Require(length >= 0 && length <= Left, "A section is longer than the whole.");
        var end = BaseStream.Position + length;
        read?.Invoke(this);
        Require(BaseStream.Position <= end, "A section runs past its end.");
        BaseStream.Position = end;
    }
}
