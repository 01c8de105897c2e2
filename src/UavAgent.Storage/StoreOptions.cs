using UavAgent.Storage.Disks;

namespace UavAgent.Storage;

/// <summary>The store's own bounds. How many complete bodies it holds is for the cache policy to decide.</summary>
internal sealed record StoreOptions
{
    /// <summary>Free space that bodies never take, so that the snapshot, the journal and the system can still write.</summary>
    public long ReserveBytes { get; init; } = 100_000_000;

    /// <summary>The most that unfinished bodies may hold together, and so the largest body that can be stored.</summary>
    public long MaxPartialBytes { get; init; } = 4_000_000_000;

    public int MaxPartials { get; init; } = 1024;

    /// <summary>Memory for the small bodies that are read most.</summary>
    public long MemoryCacheBytes { get; init; } = 8_000_000;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public IFileSystem FileSystem { get; init; } = new LocalFileSystem();
}
