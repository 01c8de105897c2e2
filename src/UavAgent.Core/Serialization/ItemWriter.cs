using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using UavAgent.Core.Library;

namespace UavAgent.Core.Serialization;

/// <summary>Writes state that mentions items, little-endian. <see cref="ItemReader"/> has the inverse of each method.</summary>
internal sealed class ItemWriter(Catalog catalog, ItemNaming naming, MemoryStream? buffer = null)
    : BinaryWriter(buffer ?? new MemoryStream(), Encoding.UTF8, leaveOpen: true)
{
    public Catalog Catalog => catalog;

    public ItemNaming Naming => naming;

    public byte[] ToArray() => ((MemoryStream)OutStream).ToArray();

    public void WriteCount(long count) => Write7BitEncodedInt64(Math.Clamp(count, 0, ItemReader.LargestCount));

    public void WriteDuration(TimeSpan duration) =>
        WriteCount(Math.Min((long)duration.TotalMilliseconds, ItemReader.LongestMilliseconds));

    public void WriteInstant(DateTimeOffset instant) => Write(instant.UtcTicks);

    public void WriteHash(ContentHash hash)
    {
        Span<byte> digest = stackalloc byte[ContentHash.Length];
        hash.CopyTo(digest);
        Write(digest);
    }

    public void WriteItem(int item)
    {
        if (naming == ItemNaming.ByKey)
        {
            Write(catalog.KeyOf(item));
        }
        else
        {
            WriteCount(item);
        }
    }

    public void WriteList<T>(IReadOnlyCollection<T> list, Action<T> writeOne)
    {
        WriteCount(list.Count);
        foreach (var one in list)
        {
            writeOne(one);
        }
    }

    public void WriteOptional<T>(T? value, Action<T> write)
        where T : class
    {
        Write(value is not null);
        if (value is not null)
        {
            write(value);
        }
    }

    public void WriteItems(IReadOnlyCollection<int> items) => WriteList(items, WriteItem);

    /// <summary>A list of items, or a bitmap where that is shorter.</summary>
    public void WriteSet(ItemSet set)
    {
        var asBitmap = naming == ItemNaming.ByIndex && set.Count > catalog.Count / 24;
        Write(asBitmap);
        if (!asBitmap)
        {
            WriteItems(set.ToArray());
            return;
        }

        var bitmap = new byte[(catalog.Count + 7) / 8];
        foreach (var item in set)
        {
            bitmap[item / 8] |= (byte)(1 << (item % 8));
        }

        Write(bitmap);
    }

    /// <summary>
    /// A set of bodies rather than of names: under a later catalog it no longer includes items that have changed.
    /// </summary>
    public void WriteCopies(ItemSet set)
    {
        if (naming == ItemNaming.ByIndex)
        {
            WriteSet(set);
            return;
        }

        WriteList(set.ToArray(), item =>
        {
            WriteItem(item);
            Write((uint)catalog[item].Hash.Prefix);
        });
    }

    /// <summary>Per-item arrays, side by side. Items that are zero in every column take no space.</summary>
    public void WriteTable<T>(params T[][] columns)
        where T : unmanaged, INumberBase<T>
    {
        var rows = new ItemSet(catalog.Count);
        foreach (var column in columns)
        {
            for (var item = 0; item < column.Length; item++)
            {
                _ = !T.IsZero(column[item]) && rows.Add(item);
            }
        }

        WriteCount(rows.Count);
        foreach (var item in rows)
        {
            WriteItem(item);
            foreach (var column in columns)
            {
                Write(MemoryMarshal.AsBytes(column.AsSpan(item, 1)));
            }
        }
    }

    /// <summary>Writes a part with its length in front, so that a reader can pass over it.</summary>
    public void WriteSection(Action<ItemWriter> write)
    {
        var start = OutStream.Position;
        Write(0);
        write(this);
        var end = OutStream.Position;
        OutStream.Position = start;
        Write((int)(end - start - sizeof(int)));
        OutStream.Position = end;
    }
}
