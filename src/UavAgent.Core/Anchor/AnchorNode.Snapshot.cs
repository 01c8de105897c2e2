using UavAgent.Core.Library;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Anchor;

// What outlives the process. The parts that change least come first, since the store rewrites only the pages that changed.
internal sealed partial class AnchorNode
{
    /// <summary>More reports than could have been sent since the last save, so that none after a restart looks old.</summary>
    private const long SequenceGap = 1000;

    protected override void SaveRole(ItemWriter writer)
    {
        writer.Write(_policyName);
        writer.WriteSection(Policy.Save);
        var cached = Cache.ToArray();
        Array.Sort(cached);
        writer.WriteList(cached, item => WriteCopy(writer, item, Cache.CopyOf(item)));
        Tally.Save(writer);
        Traffic.Save(writer);
        Uplink.Save(writer, Now);
        writer.WriteCount(Policy.FederationRounds);
        writer.WriteCount(_sequence);
        writer.Write(_mayInherit);
        writer.WriteList(OpenRequests().ToList(), open =>
        {
            writer.WriteItem(Catalog.IndexOf(open.Item.Id));
            writer.Write(open.Request);
            writer.WriteDuration(Now - open.Since);
            writer.WriteDuration(open.Deadline - open.Since);
            writer.Write((byte)(open.Source ?? Source.Unserved));
        });
    }

    protected override void RestoreRole(ItemReader reader, Func<ContentHash, bool> isStored)
    {
        // Another policy starts afresh, with the cache and the requests of the one before.
        reader.ReadSection(reader.ReadString() == _policyName ? Policy.Restore : null);
        var copies = reader.ReadList(() => ReadCopy(reader));
        Tally.Restore(reader);
        Traffic.Restore(reader);
        Uplink.Restore(reader, Now);
        Policy.FederationRounds = reader.ReadCount();
        _sequence = reader.ReadCount();
        _mayInherit = reader.ReadBoolean();
        _sequence += _mayInherit ? 0 : SequenceGap;
        foreach (var (item, copy) in copies)
        {
            Tally.ItemsWithdrawn += copy is null ? 1 : 0;
            if (copy is not null && isStored(copy.Hash) && !Cache.Contains(item) && TryCache(item, copy))
            {
                _output.Stored(copy);
                ReleaseEvicted();
            }
        }

        for (var left = reader.ReadCount(reader.Left); left > 0; left--)
        {
            RestoreRequest(reader, isStored);
        }
    }

    private static void WriteCopy(ItemWriter writer, int item, CatalogItem copy)
    {
        writer.WriteItem(item);
        writer.WriteHash(copy.Hash);
        writer.WriteCount(copy.Bytes);
        writer.WriteInstant(copy.Published);
        writer.WriteInstant(copy.Expires ?? DateTimeOffset.MaxValue);
    }

    /// <returns>
    /// The catalog's own entry if the copy is current, an outdated version of it, or null if the item was withdrawn.
    /// </returns>
    private (int Item, CatalogItem? Copy) ReadCopy(ItemReader reader)
    {
        var (item, hash, bytes) = (reader.ReadItem(), reader.ReadHash(), reader.ReadCount());
        var (published, expires) = (reader.ReadInstant(), reader.ReadInstant());
        return item == ItemReader.Withdrawn ? (item, null)
            : Catalog[item].Hash == hash ? (item, Catalog[item])
            : (item, Catalog[item] with
            {
                Hash = hash,
                Bytes = bytes,
                Published = published,
                Expires = expires == DateTimeOffset.MaxValue ? null : expires,
            });
    }

    private void RestoreRequest(ItemReader reader, Func<ContentHash, bool> isStored)
    {
        var (item, request, since) = (reader.ReadItem(), reader.ReadUInt64(), Now - reader.ReadDuration());
        var waiter = new Waiter(request, since, since + reader.ReadDuration());
        var source = (Source)reader.ReadByte();
        ItemReader.Require(Enum.IsDefined(source), "A request has an unknown source.");
        if (source != Source.Unserved)
        {
            RestoreDelivery(item, waiter, source, isStored);
        }
        else if (item == ItemReader.Withdrawn || Catalog[item].Bytes > Settings.HoldBytes)
        {
            End(item, waiter, Source.Unserved, item == ItemReader.Withdrawn ? Refusal.Withdrawn : Refusal.TooLarge);
        }
        else
        {
            AddNeed(item, waiter.Deadline, waiter);
        }
    }

    private void RestoreDelivery(int item, Waiter waiter, Source source, Func<ContentHash, bool> isStored)
    {
        if (item == ItemReader.Withdrawn || !isStored(Catalog[item].Hash) || Cache.IsOutdated(item) || _waiting[item] is not null)
        {
            return;
        }

        var onBoard = Cache.Contains(item) || Hold.HoldsLoose(item);
        Hold.Deliver(item, waiter, source, Now);
        if (!onBoard)
        {
            _output.Stored(Catalog[item]);
            Hold.TakeOver(item, Catalog[item], Now);
        }
    }
}
