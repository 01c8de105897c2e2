using LiteDB;
using UavAgent.Core.Library;
using UavAgent.Storage.Database;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Snapshots;

/// <summary>
/// The node's snapshot, as chunks named by SHA-256 and a manifest that lists them. A save:
/// <list type="number">
/// <item>adds the chunks that the database lacks, a few at a time, so that neither memory nor the lock is held for all;</item>
/// <item>replaces the manifest, the one step that changes what a load sees;</item>
/// <item>removes the chunks that it no longer lists, and syncs.</item>
/// </list>
/// A crash keeps a prefix of these steps, and every prefix holds a whole snapshot.
/// </summary>
internal sealed class SnapshotStore(CacheDatabase database, SnapshotCopy copy, TimeProvider clock)
{
    public static readonly TimeSpan CopyInterval = TimeSpan.FromMinutes(1);

    // A large snapshot is copied less often, to spare the card.
    private const double CopyBytesPerSecond = 50_000;
    private const string Manifests = "state", Chunks = "chunks", Current = "current";
    private const string GenerationField = "generation", SizeField = "size", ChunksField = "chunks", BytesField = "bytes";
    private const int BatchSize = 32;

    private readonly Lock _gate = new();
    private Contents? _contents;
    private long? _generation;
    private long? _copiedAt;
    private bool _copyIsStale;
    private long _bytes;

    public long Bytes => Interlocked.Read(ref _bytes);

    public void Save(ReadOnlySpan<byte> state)
    {
        var chunks = SnapshotChunks.Of(state);
        lock (_gate)
        {
            if (_generation is null)
            {
                Load();
            }

            // The database may be replaced between two steps, taking the first chunks with it.
            if (!TrySave(state, chunks) && !TrySave(state, chunks))
            {
                throw new IOException("The snapshot was not saved, because the database is damaged again and again.");
            }

            Interlocked.Exchange(ref _bytes, state.Length);
            var interval = Math.Max(CopyInterval.TotalSeconds, state.Length / CopyBytesPerSecond);
            if (_copiedAt is not { } at || (_copyIsStale && clock.GetElapsedTime(at).TotalSeconds >= interval))
            {
                WriteCopy(_generation!.Value, state);
            }
        }
    }

    public byte[]? Load()
    {
        lock (_gate)
        {
            (long Generation, byte[] State)? stored = null;
            Disk.Attempt(() => stored = database.Run(Read));
            var newest = copy.ReadIfNewer(stored?.Generation ?? 0) ?? stored;
            _generation = Math.Max(_generation ?? 0, newest?.Generation ?? 0);
            Interlocked.Exchange(ref _bytes, stored?.State.Length ?? 0);
            return newest?.State;
        }
    }

    /// <summary>Brings the copy up to date with the database.</summary>
    public void RefreshCopy()
    {
        lock (_gate)
        {
            if (_copyIsStale && database.Run(Read) is { } stored)
            {
                WriteCopy(stored.Generation, stored.State);
            }
        }
    }

    private static byte[] Join(List<ContentHash> hashes)
    {
        var joined = new byte[hashes.Count * ContentHash.Length];
        for (var i = 0; i < hashes.Count; i++)
        {
            hashes[i].CopyTo(joined.AsSpan(i * ContentHash.Length));
        }

        return joined;
    }

    private static BsonValue KeyOf(ContentHash hash) => Join([hash]);

    private static (long Generation, byte[] State)? Read(Connection connection)
    {
        if (connection.Find(Manifests, Current) is not { } manifest)
        {
            return null;
        }

        var state = new byte[manifest[SizeField].AsInt32];
        var filled = 0;
        foreach (var key in manifest[ChunksField].AsBinary.Chunk(ContentHash.Length))
        {
            var chunk = connection.Find(Chunks, key)?[BytesField].AsBinary;
            if (chunk is null || ContentHash.Of(chunk) != new ContentHash(key))
            {
                throw new InvalidDataException("a chunk of the snapshot is missing or wrong");
            }

            chunk.CopyTo(state, filled);
            filled += chunk.Length;
        }

        return filled == state.Length
            ? (manifest[GenerationField].AsInt64, state)
            : throw new InvalidDataException("the snapshot is shorter than its manifest says");
    }

    private bool TrySave(ReadOnlySpan<byte> state, List<(ContentHash Hash, Range Range)> chunks)
    {
        // If this save fails, it is not known how far it came, and the next one asks the database.
        var known = _contents;
        _contents = null;
        var contents = known?.Rebuilds == database.Rebuilds
            ? known
            : database.Run(connection =>
                new Contents(database.Rebuilds, [.. connection.Keys(Chunks).Select(key => new ContentHash(key.AsBinary))], null));

        List<ContentHash> hashes = [.. chunks.Select(chunk => chunk.Hash)];
        if (contents.Manifest?.SequenceEqual(hashes) != true)
        {
            AddChunks(state, chunks.Where(chunk => contents.Chunks.Add(chunk.Hash)));
            if (!TryReplaceManifest(hashes, state.Length, contents.Rebuilds))
            {
                return false;
            }

            foreach (var unused in contents.Chunks.Except(hashes).Chunk(BatchSize))
            {
                database.Run(connection => connection.Remove(Chunks, unused.Select(KeyOf)));
            }

            contents = new Contents(contents.Rebuilds, [.. hashes], hashes);
        }

        database.Sync();
        _contents = contents;
        return contents.Rebuilds == database.Rebuilds;
    }

    private void AddChunks(ReadOnlySpan<byte> state, IEnumerable<(ContentHash Hash, Range Range)> chunks)
    {
        foreach (var batch in chunks.Chunk(BatchSize))
        {
            var documents = new List<BsonDocument>();
            foreach (var (hash, range) in batch)
            {
                documents.Add(new BsonDocument { [Connection.Id] = KeyOf(hash), [BytesField] = state[range].ToArray() });
            }

            database.Run(connection => connection.Put(Chunks, documents));
        }
    }

    private bool TryReplaceManifest(List<ContentHash> hashes, int size, long rebuilds)
    {
        var manifest = new BsonDocument
        {
            [Connection.Id] = Current,
            [GenerationField] = ++_generation,
            [SizeField] = size,
            [ChunksField] = Join(hashes),
        };
        _copyIsStale = true;
        return database.Run(connection =>
        {
            var hasChunks = database.Rebuilds == rebuilds;
            if (hasChunks)
            {
                connection.Put(Manifests, manifest);
            }

            return hasChunks;
        });
    }

    private void WriteCopy(long generation, ReadOnlySpan<byte> state)
    {
        _copiedAt = clock.GetTimestamp();
        try
        {
            copy.Write(generation, state);
            _copyIsStale = false;
        }
        catch (DiskException)
        {
            // The snapshot itself is saved, and the store's health has the cause.
        }
    }

    /// <summary>What the database held after it had been rebuilt so many times.</summary>
    private sealed record Contents(long Rebuilds, HashSet<ContentHash> Chunks, List<ContentHash>? Manifest);
}
