using Microsoft.Win32.SafeHandles;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// A file that LiteDB reads and writes a page at a time. LiteDB checks nothing that it reads, and a flipped bit in a link can
/// send it round a loop or into a huge allocation, so each page is checked here before LiteDB sees it.
/// The file is opened for writing at the first write, which lets a read-only disk be read.
/// </summary>
internal abstract class PageFile(string path, Disk disk) : SeekableStream
{
    public const int PageBytes = 8192;

    private SafeFileHandle? _reader = File.Exists(path) ? Disk.OpenRead(path) : null;
    private SafeFileHandle? _writer;
    private bool _unsynced;

    public override bool CanWrite => true;

    public override long Length => Pages * PageBytes;

    protected long Pages { get; set; }

    protected long FileBytes => _reader is null ? 0 : RandomAccess.GetLength(_reader);

    public override int Read(Span<byte> buffer)
    {
        var number = PageAtPosition(buffer.Length);
        if (number >= Pages || !TryReadPage(number, buffer))
        {
            throw new InvalidDataException($"page {number} of {Path.GetFileName(path)} fails its checksum");
        }

        Position += PageBytes;
        return PageBytes;
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        var number = PageAtPosition(count);
        WritePage(number, buffer.AsSpan(offset, count));
        Pages = Math.Max(Pages, number + 1);
        Position += PageBytes;
    }

    /// <summary>Makes what was written durable.</summary>
    public override void Flush()
    {
        if (_unsynced)
        {
            disk.Sync(Writer());
            _unsynced = false;
        }
    }

    /// <summary>Closes the file. <see cref="Stream.Dispose()"/> does not, because LiteDB calls that on its own errors.</summary>
    public void Release()
    {
        _reader?.Dispose();
        _writer?.Dispose();
    }

    protected abstract bool TryReadPage(long number, Span<byte> page);

    protected abstract void WritePage(long number, ReadOnlySpan<byte> page);

    /// <summary>Has the next flush sync what an earlier process may have left in the kernel's cache.</summary>
    protected void AssumeUnsynced() => _unsynced = true;

    protected bool TryReadAt(Span<byte> bytes, long offset)
    {
        try
        {
            return _reader is not null && Disk.TryRead(_reader, bytes, offset);
        }
        catch (IOException e)
        {
            // On an IOException LiteDB abandons its transaction. On any other it rolls back, and frees the memory.
            throw new InvalidDataException(e.Message, e);
        }
    }

    protected void WriteAt(ReadOnlySpan<byte> bytes, long offset)
    {
        _unsynced = true;
        disk.Write(Writer(), bytes, offset);
    }

    protected void Truncate(long bytes)
    {
        _unsynced = true;
        disk.SetLength(Writer(), bytes);
        Flush();
    }

    private SafeFileHandle Writer()
    {
        if (_writer is null)
        {
            _writer = disk.OpenWrite(path);
            _reader ??= _writer;
            disk.SyncFolder(Path.GetDirectoryName(path)!);
        }

        return _writer;
    }

    private long PageAtPosition(int count) => count == PageBytes && Position % PageBytes == 0
        ? Position / PageBytes
        : throw new NotSupportedException("LiteDB is expected to move whole pages.");
}
