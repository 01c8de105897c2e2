using System.Buffers.Binary;
using System.Collections.Concurrent;
using LiteDB;
using Microsoft.Extensions.Logging;
using UavAgent.Core.Library;
using UavAgent.Storage.Database;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Which bodies are complete. Look-ups read a table in memory and take no lock; changes go to the table, the database and the
/// files together, under the database's lock. A document's key is the hash followed by the size, so that loading the table
/// reads no body. Where the database and the files disagree about a large body, the files are right.
/// </summary>
internal sealed class BodyIndex
{
    private const string Collection = CacheDatabase.Bodies;
    private const string BytesField = "bytes";
    private const int DocumentOverheadBytes = 200;
    private const int BatchSize = 64;

    private readonly CacheDatabase _database;
    private readonly BodyFolder _files;
    private readonly BodyLosses _losses;
    private readonly ConcurrentDictionary<ContentHash, Body> _bodies = new();

    // Changes that the disk has yet to take. Each holds at most the bodies that were stored when it failed.
    private readonly Dictionary<ContentHash, Body> _toRemove = [];
    private readonly HashSet<Body> _toIndex = [];
    private long _fileBytes;
    private long _databaseBytes;

    public BodyIndex(
        CacheDatabase database, BodyFolder files, Dictionary<ContentHash, Body> found, BodyLosses losses, ILogger logger)
    {
        (_database, _files, _losses) = (database, files, losses);
        database.Rebuilt += OnRebuilt;
        foreach (var body in found.Values.Where(body => !body.IsSmall))
        {
            Remember(body);
            _toIndex.Add(body);
        }

        Disk.Attempt(() => database.Run(Load));
        if (_toRemove.Count > 0)
        {
            logger.FilesMissing(_toRemove.Count);
        }

        Disk.Attempt(CatchUp);
    }

    public long FileBytes => Interlocked.Read(ref _fileBytes);

    /// <summary>About how much of the database is in use for bodies.</summary>
    public long DatabaseBytes => Interlocked.Read(ref _databaseBytes);

    public IEnumerable<Body> All => _bodies.Select(pair => pair.Value);

    public Body? Find(ContentHash hash) => _bodies.TryGetValue(hash, out var body) ? body : null;

    /// <summary>Reads and verifies a small body, or returns null if it is gone.</summary>
    public byte[]? ReadSmall(Body body)
    {
        byte[]? bytes = null;
        Disk.Attempt(() => bytes = _database.Run(connection => connection.Find(Collection, KeyOf(body))?[BytesField].AsBinary));
        if (bytes is not null && ContentHash.Of(bytes) == body.Hash)
        {
            return bytes;
        }

        Lose(body, "the database does not have its bytes.");
        return null;
    }

    public void AddSmall(Body body, byte[] bytes)
    {
        var document = new BsonDocument { [Connection.Id] = KeyOf(body), [BytesField] = bytes };
        lock (_database.Gate)
        {
            _database.Run(connection => connection.Put(Collection, document));
            Remember(body);
        }
    }

    public void AddLarge(Body body, string bytesPath, string sumsPath)
    {
        lock (_database.Gate)
        {
            _files.MoveIn(body.Hash, bytesPath, sumsPath);
            Remember(body);
            _toIndex.Add(body);
            Disk.Attempt(IndexFiles);
        }

        _files.Sync();
    }

    /// <summary>Removes this copy of a body, at once for readers and from the disk when the disk allows.</summary>
    public bool Remove(Body body)
    {
        lock (_database.Gate)
        {
            if (!Forget(body))
            {
                return false;
            }

            _toRemove[body.Hash] = body;
            Disk.Attempt(() => Erase(body));
            return true;
        }
    }

    public void Lose(Body body, string cause)
    {
        if (Remove(body))
        {
            _losses.Report(body.Hash, cause);
        }
    }

    /// <summary>Writes the changes that a full or read-only disk refused, and the index of a rebuilt database.</summary>
    public void CatchUp()
    {
        lock (_database.Gate)
        {
            foreach (var body in _toRemove.Values.ToList())
            {
                Erase(body);
            }

            IndexFiles();
        }
    }

    private static BsonValue KeyOf(Body body)
    {
        var key = new byte[ContentHash.Length + sizeof(long)];
        body.Hash.CopyTo(key);
        BinaryPrimitives.WriteInt64BigEndian(key.AsSpan(ContentHash.Length), body.Size);
        return key;
    }

    private static Body BodyOf(ReadOnlySpan<byte> key) =>
        new(new ContentHash(key[..ContentHash.Length]), BinaryPrimitives.ReadInt64BigEndian(key[ContentHash.Length..]));

    private void Load(Connection connection)
    {
        foreach (var body in connection.Keys(Collection).Select(key => BodyOf(key.AsBinary)))
        {
            if (body.IsSmall)
            {
                Remember(body);
            }
            else if (Find(body.Hash) is { } file && file.Size == body.Size)
            {
                _toIndex.Remove(file);
            }
            else
            {
                if (Find(body.Hash) is { } wrongSize)
                {
                    Forget(wrongSize);
                    _losses.Report(body.Hash, $"its file has {wrongSize.Size} bytes, not {body.Size}.");
                }

                _toRemove[body.Hash] = body;
            }
        }
    }

    private void OnRebuilt(IReadOnlyList<BsonValue> savedKeys)
    {
        var saved = savedKeys.Select(key => BodyOf(key.AsBinary).Hash).ToHashSet();
        var lost = All.Where(body => body.IsSmall && !saved.Contains(body.Hash)).ToList();
        lost.ForEach(body => Forget(body));
        _toIndex.UnionWith(All.Where(body => !saved.Contains(body.Hash)));
        _losses.Report([.. lost.Select(body => body.Hash)]);
    }

    private void IndexFiles()
    {
        while (_toIndex.Take(BatchSize).ToList() is [_, ..] batch)
        {
            _database.Run(connection =>
                connection.Put(Collection, batch.Select(body => new BsonDocument { [Connection.Id] = KeyOf(body) })));
            _toIndex.ExceptWith(batch);
        }
    }

    private void Erase(Body body)
    {
        // The file goes first: on a full disk, that makes room for the database to record it.
        if (!body.IsSmall)
        {
            _files.Delete(body.Hash);
        }

        _database.Run(connection => connection.Remove(Collection, KeyOf(body)));
        _toRemove.Remove(body.Hash);
    }

    private void Remember(Body body)
    {
        if (Find(body.Hash) is { } old)
        {
            _toIndex.Remove(old);
            Count(old, -1);
        }

        _bodies[body.Hash] = body;
        _toRemove.Remove(body.Hash);
        Count(body, +1);
    }

    private bool Forget(Body body)
    {
        if (!_bodies.TryRemove(KeyValuePair.Create(body.Hash, body)))
        {
            return false;
        }

        _toIndex.Remove(body);
        Count(body, -1);
        return true;
    }

    private void Count(Body body, int sign)
    {
        Interlocked.Add(ref _fileBytes, sign * (body.IsSmall ? 0 : body.Size));
        Interlocked.Add(ref _databaseBytes, sign * (DocumentOverheadBytes + (body.IsSmall ? body.Size : 0)));
    }
}
