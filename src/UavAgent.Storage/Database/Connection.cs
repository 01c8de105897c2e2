using LiteDB;
using LiteDB.Engine;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// One LiteDB engine over checked files, for one thread at a time. Each change is a transaction of its own.
/// After any exception the engine cannot be trusted: dispose of it and connect again.
/// </summary>
internal sealed class Connection : IDisposable
{
    public const string Id = "_id";

    private const long MaxLogBytes = 8 * 1024 * 1024;

    // A query keeps every page that it touched in memory, and LiteDB never gives memory back.
    private const int KeysPerQuery = 256;

    private readonly DataFile? _data;
    private readonly LogFile? _log;
    private readonly LiteDatabase? _database;

    public Connection(string path, Disk disk)
    {
        try
        {
            try
            {
                _data = new DataFile(path, disk);
                _log = new LogFile(DataFolder.LogOf(path), disk);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // No permission or no descriptor says nothing against what the files hold.
                throw disk.Fail(e);
            }

            _log.Recover(hasData: _data.Length > 0);
            DroppedLogBytes = _log.DroppedBytes;
            if (_log.Length == 0)
            {
                // With commits in the log, the page was once whole, and this is damage.
                _data.ForgetTornStart();
            }

            if (_data.Length == 0)
            {
                _log.CutDroppedBytes();
            }

            // The default collation follows the host's culture, and a file made under one may not open under another.
            var settings = new EngineSettings { DataStream = _data, LogStream = _log, Collation = Collation.Binary };
            _database = new LiteDatabase(new LiteEngine(settings));

            // LiteDB's own checkpoints overwrite the data file while the log is not yet durable.
            if (_database.CheckpointSize != 0)
            {
                _database.CheckpointSize = 0;
                _log.ThrowIfWriteFailed();
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long DroppedLogBytes { get; }

    public long DataBytes => _data!.Length;

    public BsonDocument? Find(string collection, BsonValue key) => _database!.GetCollection(collection).FindById(key);

    /// <summary>Every key in order, read from the index alone.</summary>
    public IEnumerable<BsonValue> Keys(string collection)
    {
        List<BsonDocument> batch;
        var last = BsonValue.MinValue;
        do
        {
            batch = _database!.GetCollection(collection).Query()
                .Where("$._id > @0", last).Select("{ _id: $._id }").Limit(KeysPerQuery).ToList();
            foreach (var document in batch)
            {
                yield return last = document[Id];
            }
        }
        while (batch.Count == KeysPerQuery);
    }

    public void Put(string collection, params IEnumerable<BsonDocument> documents)
    {
        KeepLogBounded();
        _database!.GetCollection(collection).Upsert(documents);
        _log!.ThrowIfWriteFailed();
    }

    public void Remove(string collection, params IEnumerable<BsonValue> keys)
    {
        KeepLogBounded();
        _database!.BeginTrans();
        foreach (var key in keys)
        {
            _database.GetCollection(collection).Delete(key);
        }

        _database.Commit();
        _log!.ThrowIfWriteFailed();
    }

    public void CopyTo(Connection other)
    {
        foreach (var collection in _database!.GetCollectionNames().ToList())
        {
            foreach (var keys in Keys(collection).Chunk(16))
            {
                other.Put(collection, [.. keys.Select(key => Find(collection, key)!)]);
            }
        }
    }

    /// <summary>Makes every change so far durable, which LiteDB's commit does not.</summary>
    public void Sync() => _log!.Flush();

    /// <summary>Moves the log into the data file. If that is cut short, the synced log repairs it at the next open.</summary>
    public void Checkpoint()
    {
        Sync();
        _database!.Checkpoint();
    }

    public void Dispose()
    {
        _database?.Dispose();
        _data?.Release();
        _log?.Release();
    }

    // Before a change and not after it, so that a checkpoint that fails stops the log from growing.
    private void KeepLogBounded()
    {
        if (_log!.Length >= MaxLogBytes)
        {
            Checkpoint();
        }
    }
}
