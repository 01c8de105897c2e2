using Microsoft.Extensions.Logging;
using Microsoft.Win32.SafeHandles;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Storage.Bodies;
using UavAgent.Storage.Database;
using UavAgent.Storage.Disks;
using UavAgent.Storage.Snapshots;

namespace UavAgent.Storage;

/// <summary>
/// All that a node keeps across a restart: bodies, its snapshot and the catalog. Safe for concurrent use.
/// On a full or read-only disk, reads go on, writes throw <see cref="IOException"/>, and <see cref="Health"/> says why.
/// </summary>
internal sealed class NodeStore : IDisposable
{
    /// <summary>How often small bodies are made durable, and a disk that failed is tried again.</summary>
    public static readonly TimeSpan UpkeepInterval = TimeSpan.FromSeconds(5);

    private readonly DataFolder _folder;
    private readonly SafeFileHandle _claim;
    private readonly Disk _disk;
    private readonly CacheDatabase _database;
    private readonly BodyLosses _losses;
    private readonly BodyIndex _index;
    private readonly PartialFolder _partials;
    private readonly CatalogFolder _catalog;
    private readonly SnapshotStore _snapshots;
    private readonly ITimer _timer;
    private readonly Lock _upkeep = new();
    private bool _disposed;

    private NodeStore(DataFolder folder, SafeFileHandle claim, StoreOptions options, ILogger logger)
    {
        _folder = folder;
        _claim = claim;
        _disk = new Disk(folder, options, logger);
        _disk.Probe();
        _losses = new BodyLosses(logger);
        _partials = new PartialFolder(folder.Partials, _disk, options);
        _catalog = new CatalogFolder(new BodyFolder(folder.Catalog, _disk), _losses);
        var files = new BodyFolder(folder.Bodies, _disk);
        var found = files.Scan(_losses);
        _database = new CacheDatabase(folder, _disk, logger);
        _index = new BodyIndex(_database, files, found, _losses, logger);
        _snapshots = new SnapshotStore(_database, new SnapshotCopy(folder, _disk, logger), options.Clock);
        Bodies = new BodyStore(_index, files, _partials, _catalog, _disk, new HotBodies(options.MemoryCacheBytes));
        _timer = options.Clock.CreateTimer(_ => Upkeep(), null, UpkeepInterval, UpkeepInterval);
    }

    /// <summary>
    /// A stored body, or the catalog, was found damaged and is gone. Raised on a pool thread.
    /// What was lost before <see cref="Open"/> returned is simply absent from <see cref="BodyStore.List"/>.
    /// </summary>
    public event Action<ContentHash>? BodyLost
    {
        add => _losses.Lost += value;
        remove => _losses.Lost -= value;
    }

    public BodyStore Bodies { get; }

    public StoreHealth Health => new(
        _disk.Problem,
        _index.FileBytes,
        DatabaseBytes(_folder.Database),
        _partials.Bytes,
        _catalog.Bytes + Disk.SizeOf(_folder.StateCopy) + DatabaseBytes(_folder.DamagedDatabase),
        _disk.FreeBytes,
        _losses.Count,
        _database.Rebuilds);

    /// <exception cref="RunFailedException">The folder is in use, has a newer format, or cannot become a store.</exception>
    public static NodeStore Open(string dataFolder, StoreOptions options, ILogger logger)
    {
        var folder = new DataFolder(dataFolder);
        SafeFileHandle? claim = null;
        try
        {
            claim = folder.Claim(options.FileSystem);
            var store = new NodeStore(folder, claim, options, logger);
            claim = null;
            return store;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException(
                $"The data folder {folder.Root} cannot be used: {e.Message.TrimEnd('.')}. "
                + "Check its disk and permissions, or choose another folder with --data.", e);
        }
        finally
        {
            claim?.Dispose();
        }
    }

    /// <summary>The format version of a data folder, or null if it holds no store. Opens and locks nothing.</summary>
    public static int? ReadFormat(string dataFolder) => new DataFolder(dataFolder).ReadFormat();

    /// <summary>Replaces the snapshot, atomically. On return it is durable, and so is every body committed before.</summary>
    /// <exception cref="IOException">The disk is full or cannot be written. A whole snapshot remains.</exception>
    public void SaveState(ReadOnlySpan<byte> state) => _snapshots.Save(state);

    /// <summary>The newest snapshot that is whole, or null if there is none.</summary>
    public byte[]? LoadState() => _snapshots.Load();

    /// <summary>Replaces the catalog, atomically and durably. <see cref="Bodies"/> then reads it by its hash.</summary>
    /// <exception cref="IOException">The disk is full or cannot be written. A whole catalog remains.</exception>
    public ContentHash SaveCatalog(ReadOnlySpan<byte> document) => _catalog.Save(document);

    /// <summary>The catalog, or null if there is none or it is damaged.</summary>
    public byte[]? LoadCatalog() => _catalog.Load();

    public void Dispose()
    {
        lock (_upkeep)
        {
            if (_disposed)
            {
                return;
            }

            _disposed = true;
            _timer.Dispose();
            Disk.Attempt(_snapshots.RefreshCopy);
            _database.Dispose();
            _disk.Close();
            _claim.Dispose();
        }
    }

    private static long DatabaseBytes(string path) => Disk.SizeOf(path) + Disk.SizeOf(DataFolder.LogOf(path));

    private void Upkeep()
    {
        // On a slow card a round can outlast the interval; rounds must not pile up behind it.
        if (!_upkeep.TryEnter())
        {
            return;
        }

        try
        {
            if (!_disposed && (!_disk.HasFailed || _disk.Probe()))
            {
                Disk.Attempt(_index.CatchUp);
                Disk.Attempt(_database.Sync);
                Disk.Attempt(() => _database.CompactIfSparse(_index.DatabaseBytes + _snapshots.Bytes));
            }
        }
        finally
        {
            _upkeep.Exit();
        }
    }
}
