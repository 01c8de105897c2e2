using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Library;

namespace UavAgent.Storage.Tests.Support;

/// <summary>A store in a folder of its own, with a clock and a disk that the test controls.</summary>
internal sealed class StoreRig : IDisposable
{
    private readonly StoreOptions _options;
    private NodeStore _store;

    public StoreRig(StoreOptions options = null) =>
        _options = (options ?? new StoreOptions { ReserveBytes = 0 }) with { Clock = Clock, FileSystem = Disk };

    public TempFolder Folder { get; } = new();

    public FakeTimeProvider Clock { get; } = new();

    public FaultyFileSystem Disk { get; } = new();

    public ConcurrentQueue<ContentHash> Lost { get; } = new();

    /// <summary>The store, opened if it is closed.</summary>
    public NodeStore Store
    {
        get
        {
            if (_store is null)
            {
                _store = NodeStore.Open(Folder.Path, _options, NullLogger.Instance);
                _store.BodyLost += Lost.Enqueue;
            }

            return _store;
        }
    }

    public void Close()
    {
        _store?.Dispose();
        _store = null;
    }

    /// <summary>Leaves the files as they are now, as a killed process would.</summary>
    public void Abandon()
    {
        Disk.ReadOnly = true;
        Close();
        Disk.ReadOnly = false;
    }

    public void RunUpkeep() => Clock.Advance(NodeStore.UpkeepInterval);

    public long SizeOf(string file) => new FileInfo(Folder[file]).Length;

    public void FlipBit(string file, long offset, int bit = 0)
    {
        using var handle = File.OpenHandle(Folder[file], FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        var value = new byte[1];
        Assert.Equal(1, RandomAccess.Read(handle, value, offset));
        value[0] ^= (byte)(1 << bit);
        RandomAccess.Write(handle, value, offset);
    }

    /// <summary>Flips a bit where a file holds the given bytes.</summary>
    public void FlipBitAt(string file, ReadOnlySpan<byte> bytes) =>
        FlipBit(file, File.ReadAllBytes(Folder[file]).AsSpan().IndexOf(bytes));

    public void Truncate(string file, long length)
    {
        using var handle = File.OpenHandle(Folder[file], FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.SetLength(handle, length);
    }

    public Dictionary<string, byte[]> Files() => Directory.GetFiles(Folder.Path, "*", SearchOption.AllDirectories)
        .ToDictionary(path => Path.GetRelativePath(Folder.Path, path), File.ReadAllBytes);

    public void Restore(Dictionary<string, byte[]> files)
    {
        foreach (var (name, bytes) in files)
        {
            Folder.Write(name, bytes);
        }
    }

    public void Dispose()
    {
        Close();
        Folder.Dispose();
    }
}
