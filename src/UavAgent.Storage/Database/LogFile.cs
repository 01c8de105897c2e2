using System.Buffers.Binary;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// LiteDB's write-ahead log, with a checksum after each page. A power cut leaves holes in what was not synced, and LiteDB would
/// apply the transactions around them. Here the log ends at the last commit before the first bad page, so what remains is
/// always a state that the database once had.
/// </summary>
internal sealed class LogFile : PageFile
{
    private const int FrameBytes = PageBytes + Checksum.Length;
    private const int CommitFlagOffset = 18;

    private readonly byte[] _frame = new byte[FrameBytes];
    private DiskException? _failure;

    public LogFile(string path, Disk disk)
        : base(path, disk)
    {
    }

    /// <summary>What the file holds past the last good commit. It is cut off before anything is appended.</summary>
    public long DroppedBytes { get; private set; }

    /// <summary>Finds the end of the log. A log whose data file is gone means nothing, and is dropped whole.</summary>
    public void Recover(bool hasData)
    {
        for (var number = 0L; hasData && TryReadFrame(number); number++)
        {
            if (_frame[CommitFlagOffset] != 0)
            {
                Pages = number + 1;
                AssumeUnsynced();
            }
        }

        DroppedBytes = FileBytes - (Pages * FrameBytes);
    }

    /// <summary>
    /// Call after every commit. A failed write is hidden from LiteDB until then, because a commit that throws leaves a
    /// transaction whose finalizer throws too, and that ends the process.
    /// </summary>
    public void ThrowIfWriteFailed()
    {
        if (_failure is not null)
        {
            throw new DiskException(_failure.Message, _failure);
        }
    }

    public void CutDroppedBytes()
    {
        if (DroppedBytes > 0)
        {
            SetLength(Length);
        }
    }

    // The cut is synced, or a power cut could leave old pages behind new ones.
    public override void SetLength(long value)
    {
        Truncate(value / PageBytes * FrameBytes);
        Pages = value / PageBytes;
        DroppedBytes = 0;
    }

    protected override bool TryReadPage(long number, Span<byte> page) =>
        TryReadFrame(number) && _frame.AsSpan(0, PageBytes).TryCopyTo(page);

    protected override void WritePage(long number, ReadOnlySpan<byte> page)
    {
        if (_failure is not null)
        {
            return;
        }

        page.CopyTo(_frame);
        BinaryPrimitives.WriteUInt32LittleEndian(_frame.AsSpan(PageBytes), Checksum.Of(page, (ulong)number));
        try
        {
            CutDroppedBytes();
            WriteAt(_frame, number * FrameBytes);
        }
        catch (DiskException e)
        {
            _failure = e;
        }
    }

    private bool TryReadFrame(long number) =>
        TryReadAt(_frame, number * FrameBytes)
        && BinaryPrimitives.ReadUInt32LittleEndian(_frame.AsSpan(PageBytes))
            == Checksum.Of(_frame.AsSpan(0, PageBytes), (ulong)number);
}
