using System.Buffers.Binary;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Database;

/// <summary>
/// LiteDB's data file. A page's checksum takes the place of its transaction id, which means something only in the log and is
/// all ones here. So pages stay aligned with the card's sectors, and LiteDB's own tools can still read the file.
/// </summary>
internal sealed class DataFile : PageFile
{
    private const int TransactionIdOffset = 14;

    private readonly byte[] _page = new byte[PageBytes];

    public DataFile(string path, Disk disk)
        : base(path, disk) => Pages = FileBytes / PageBytes;

    /// <summary>A file whose only page is bad was cut off as it was being made. It is taken to be empty.</summary>
    public void ForgetTornStart() => Pages = Pages == 1 && !TryReadPage(0, _page) ? 0 : Pages;

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override bool TryReadPage(long number, Span<byte> page) =>
        TryReadAt(page, number * PageBytes) && BinaryPrimitives.ReadUInt32LittleEndian(Field(page)) == ResetAndSum(number, page);

    protected override void WritePage(long number, ReadOnlySpan<byte> page)
    {
        page.CopyTo(_page);
        BinaryPrimitives.WriteUInt32LittleEndian(Field(_page), ResetAndSum(number, _page));
        WriteAt(_page, number * PageBytes);
    }

    private static Span<byte> Field(Span<byte> page) => page.Slice(TransactionIdOffset, Checksum.Length);

    private static uint ResetAndSum(long number, Span<byte> page)
    {
        Field(page).Fill(byte.MaxValue);
        return Checksum.Of(page, (ulong)number);
    }
}
