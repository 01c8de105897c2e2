using LiteDB;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// Copies what can still be read out of a damaged database. Most pages hold bodies, so one flipped bit usually costs one body,
/// where starting empty would send every small body over the uplink again.
/// </summary>
internal sealed class Salvage(string damagedPath, Disk disk) : IDisposable
{
    // Each failure costs a new connection. Past a few, the index is gone and the rest would fail too.
    private const int MaxFailures = 32;
    private const int BatchSize = 16;

    private Connection? _damaged;
    private int _failures;

    /// <summary>Copies a collection, adding each key to <paramref name="saved"/> once its document is in the target.</summary>
    public void Copy(string collection, Connection target, List<BsonValue> saved)
    {
        var keys = new List<BsonValue>();
        TryRead(damaged =>
        {
            foreach (var key in damaged.Keys(collection))
            {
                keys.Add(key);
            }
        });

        foreach (var batch in keys.Chunk(BatchSize).TakeWhile(_ => _failures < MaxFailures))
        {
            var documents = new List<BsonDocument>();
            foreach (var key in batch)
            {
                TryRead(damaged => documents.Add(damaged.Find(collection, key) ?? throw new InvalidDataException()));
            }

            target.Put(collection, documents);
            saved.AddRange(documents.Select(document => document[Connection.Id]));
        }
    }

    public void Dispose()
    {
        _damaged?.Dispose();
        _damaged = null;
    }

    private void TryRead(Action<Connection> read)
    {
        try
        {
            read(_damaged ??= new Connection(damagedPath, disk));
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            _failures++;
            Dispose();
        }
    }
}
