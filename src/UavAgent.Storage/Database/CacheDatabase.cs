using LiteDB;
using Microsoft.Extensions.Logging;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// The database, kept usable. All work runs under one lock, since LiteDB cannot checkpoint among readers. When work fails:
/// <list type="number">
/// <item>If the disk refused a write, the caller is told, and the next use connects again to the same files.</item>
/// <item>Anything else is damage. The files are set aside, readable bodies are salvaged, and the work runs again.</item>
/// <item>If they cannot be set aside, on a read-only disk, they stay in use for what can still be read.</item>
/// </list>
/// </summary>
internal sealed class CacheDatabase : IDisposable
{
    /// <summary>The collection that is salvaged. Part of a snapshot is of no use, and it has a copy.</summary>
    public const string Bodies = "bodies";

    private const long SlackBytes = 16_000_000;

    // Compacting holds the lock, so it is done only while there is little to copy.
    private const long MaxCompactedBytes = 64_000_000;

    private readonly DataFolder _folder;
    private readonly Disk _disk;
    private readonly ILogger _logger;
    private Connection? _connection;
    private long _compactedBytes;
    private long _rebuilds;
    private bool _hasConnected;
    private bool _disposed;

    public CacheDatabase(DataFolder folder, Disk disk, ILogger logger)
    {
        (_folder, _disk, _logger) = (folder, disk, logger);
        Disk.Attempt(() => Delete(folder.CompactedDatabase));
    }

    /// <summary>
    /// Only the bodies with these keys remain. Raised under <see cref="Gate"/>; a handler must not use the database.
    /// </summary>
    public event Action<IReadOnlyList<BsonValue>>? Rebuilt;

    /// <summary>The lock on the database, for callers whose own state must change in step with it.</summary>
    public Lock Gate { get; } = new();

    public long Rebuilds => Interlocked.Read(ref _rebuilds);

    /// <exception cref="IOException">The work could not be done, now.</exception>
    public T Run<T>(Func<Connection, T> work)
    {
        lock (Gate)
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return work(_connection ??= Connect());
                }
                catch (Exception e)
                {
                    Disconnect();
                    if (e is DiskException or OutOfMemoryException)
                    {
                        throw;
                    }

                    if (attempt > 1)
                    {
                        throw _disk.Fail(e);
                    }

                    SetAside(e);
                }
            }
        }
    }

    public void Run(Action<Connection> work) => Run(connection =>
    {
        work(connection);
        return true;
    });

    public void Sync() => Run(connection => connection.Sync());

    /// <summary>
    /// Gives space back to the disk. LiteDB reuses free pages but never shrinks its file, and its own Rebuild fails on
    /// large collections, so the documents are copied to a new file that then takes the old one's name.
    /// </summary>
    public void CompactIfSparse(long liveBytes) => Run(connection =>
    {
        // Pages can be half empty in a database with nothing to give back.
        var needed = (3 * liveBytes) + SlackBytes;
        if (liveBytes > MaxCompactedBytes || connection.DataBytes < Math.Max(needed, _compactedBytes + SlackBytes)
            || _disk.FreeBytes < needed)
        {
            return;
        }

        try
        {
            connection.Checkpoint();
            Delete(_folder.CompactedDatabase);
            using (var compacted = new Connection(_folder.CompactedDatabase, _disk))
            {
                connection.CopyTo(compacted);
                compacted.Checkpoint();
                _compactedBytes = compacted.DataBytes;
            }

            Disconnect();
            _disk.Move(_folder.CompactedDatabase, _folder.Database);
            _disk.SyncFolder(_folder.Root);
        }
        finally
        {
            Disk.Attempt(() => Delete(_folder.CompactedDatabase));
        }
    });

    public void Dispose()
    {
        lock (Gate)
        {
            Disk.Attempt(() => Run(connection => connection.Checkpoint()));
            Disconnect();
            _disposed = true;
        }
    }

    private Connection Connect()
    {
        if (_disposed)
        {
            throw new DiskException($"The store in {_folder.Root} is closed.");
        }

        var connection = new Connection(_folder.Database, _disk);
        if (!_hasConnected && connection.DroppedLogBytes > 0)
        {
            _logger.LogCut(connection.DroppedLogBytes);
        }

        _hasConnected = true;
        return connection;
    }

    private void Disconnect()
    {
        _connection?.Dispose();
        _connection = null;
    }

    private void SetAside(Exception damage)
    {
        Delete(_folder.DamagedDatabase);
        if (File.Exists(_folder.Database))
        {
            _disk.Move(_folder.Database, _folder.DamagedDatabase);
        }

        Interlocked.Increment(ref _rebuilds);
        _compactedBytes = 0;
        _logger.DatabaseSetAside(damage.Message);
        var saved = new List<BsonValue>();
        try
        {
            if (File.Exists(DataFolder.LogOf(_folder.Database)))
            {
                _disk.Move(DataFolder.LogOf(_folder.Database), DataFolder.LogOf(_folder.DamagedDatabase));
            }

            // Without room for both, the damaged database yields to the one that must grow in its place.
            if (_disk.FreeBytes < Disk.SizeOf(_folder.DamagedDatabase) + SlackBytes)
            {
                Delete(_folder.DamagedDatabase);
                return;
            }

            using var rebuilt = new Connection(_folder.Database, _disk);
            using var salvage = new Salvage(_folder.DamagedDatabase, _disk);
            salvage.Copy(Bodies, rebuilt, saved);
        }
        finally
        {
            Rebuilt?.Invoke(saved);
        }
    }

    private void Delete(string database)
    {
        _disk.Delete(database);
        _disk.Delete(DataFolder.LogOf(database));
    }
}
