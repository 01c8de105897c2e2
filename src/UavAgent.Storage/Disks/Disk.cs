using Microsoft.Extensions.Logging;
using Microsoft.Win32.SafeHandles;
using UavAgent.Core;

namespace UavAgent.Storage.Disks;

/// <summary>
/// The store's way to the disk. It keeps the reserve, turns every failed write into a <see cref="DiskException"/>, and
/// remembers the cause until a probe succeeds. An outage is logged once, since the log may share the full card.
/// </summary>
internal sealed class Disk(DataFolder folder, StoreOptions options, ILogger logger)
{
    private const int ProbeBytes = 64 * 1024;

    private readonly IFileSystem _files = options.FileSystem;
    private string? _failure;
    private long _refusedBytes;
    private volatile bool _closed;

    public bool HasFailed => Volatile.Read(ref _failure) is not null;

    public string? Problem => Volatile.Read(ref _failure) ?? Shortage(0);

    public long FreeBytes
    {
        get
        {
            try
            {
                return _files.FreeBytes(folder.Root);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                return 0;
            }
        }
    }

    public static long SizeOf(string path) => new FileInfo(path) is { Exists: true } file ? file.Length : 0;

    public static FileInfo[] FilesIn(string path) => Directory.Exists(path) ? new DirectoryInfo(path).GetFiles() : [];

    public static SafeFileHandle OpenRead(string path) =>
        File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>Fills the buffer, or returns false if the file ends first.</summary>
    public static bool TryRead(SafeFileHandle file, Span<byte> buffer, long offset)
    {
        while (!buffer.IsEmpty && RandomAccess.Read(file, buffer, offset) is > 0 and var read)
        {
            buffer = buffer[read..];
            offset += read;
        }

        return buffer.IsEmpty;
    }

    /// <summary>Runs work that can wait for a better disk. Why it failed is already in <see cref="Problem"/>.</summary>
    public static bool Attempt(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    public bool HasRoom(long bytes) => FreeBytes - options.ReserveBytes >= bytes;

    /// <exception cref="DiskException">That many more bytes would reach into the reserve.</exception>
    public void RequireRoom(long bytes)
    {
        if (Shortage(bytes) is { } shortage)
        {
            Volatile.Write(ref _refusedBytes, bytes);
            throw Fail(shortage, null);
        }
    }

    /// <summary>Finds out whether the disk can be written, and forgets the last failure if its cause is gone.</summary>
    public bool Probe()
    {
        var writable = Attempt(() =>
        {
            using var file = Create(folder.Probe);
            Write(file, new byte[ProbeBytes], 0);
        });
        writable &= Attempt(() => Delete(folder.Probe));
        var refusedBytes = Interlocked.Exchange(ref _refusedBytes, 0);
        if (writable && HasRoom(refusedBytes) && Interlocked.Exchange(ref _failure, null) is not null)
        {
            logger.CanStoreAgain(folder.Root);
        }

        return writable;
    }

    /// <summary>Refuses all further writes, because the folder may now belong to another agent.</summary>
    public void Close() => _closed = true;

    public void CreateFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            Guard(() => _files.CreateFolder(path));
            SyncFolder(folder.Root);
        }
    }

    public SafeFileHandle OpenWrite(string path)
    {
        SafeFileHandle? file = null;
        Guard(() => file = _files.OpenWrite(path));
        return file!;
    }

    /// <summary>Opens a new, empty file in place of any old one.</summary>
    public SafeFileHandle Create(string path)
    {
        Delete(path);
        return OpenWrite(path);
    }

    public void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        ThrowIfClosed();
        try
        {
            _files.Write(file, bytes, offset);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Fail(e);
        }
    }

    public void SetLength(SafeFileHandle file, long length) => Guard(() => _files.SetLength(file, length));

    public void Sync(SafeFileHandle file) => Guard(() => _files.Sync(file));

    public void SyncFolder(string path) => Guard(() => _files.SyncFolder(path));

    public void Move(string from, string to) => Guard(() => _files.Move(from, to));

    public void Delete(string path)
    {
        if (File.Exists(path))
        {
            Guard(() => _files.Delete(path));
        }
    }

    public DiskException Fail(Exception cause) =>
        Fail($"The data folder {folder.Root} cannot be written: {cause.Message.TrimEnd('.')}. Check the disk.", cause);

    private DiskException Fail(string problem, Exception? cause)
    {
        if (Interlocked.Exchange(ref _failure, problem) is null)
        {
            logger.CannotStore(problem);
        }

        return new DiskException(problem, cause);
    }

    private string? Shortage(long bytes) => HasRoom(bytes)
        ? null
        : $"The disk of {folder.Root} is full: {ByteSize.Format(FreeBytes)} is free, {ByteSize.Format(options.ReserveBytes)} is "
            + $"kept in reserve{(bytes > 0 ? $", and {ByteSize.Format(bytes)} is needed" : "")}. "
            + "Free some space, or lower the capacity.";

    private void Guard(Action change)
    {
        ThrowIfClosed();
        try
        {
            change();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Fail(e);
        }
    }

    private void ThrowIfClosed()
    {
        if (_closed)
        {
            throw new DiskException($"The store in {folder.Root} is closed.");
        }
    }
}
