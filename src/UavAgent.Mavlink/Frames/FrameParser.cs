using System.Buffers.Binary;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Frames;

/// <summary>
/// Finds frames in a stream of bytes, however it is cut up and whatever noise lies between them.
/// <list type="number">
/// <item>Every magic byte starts a candidate. One that fails costs that byte only, so noise never swallows a frame.</item>
/// <item>A message that we do not know has no CRC_EXTRA to check, but its checksum implies one. When an id implies the same
/// one twice, the frame is as certain as a known one, and is skipped whole.</item>
/// <item>An unfinished candidate holds up what follows it, 279 bytes at most, until more bytes or a <see cref="Flush"/>.</item>
/// </list>
/// </summary>
internal sealed class FrameParser
{
    private const int MostForeignIds = 1024;

    private readonly Dictionary<MessageId, byte> _impliedExtras = [];
    private byte[] _pending = [];
    private long _pendingOffset;

    private enum Verdict
    {
        Noise,
        Unfinished,
        Foreign,
        Known,
    }

    /// <summary>Sound frames of messages that we do not know, from each id's second one on.</summary>
    public long ForeignFrames { get; private set; }

    public long SkippedBytes { get; private set; }

    /// <summary>The frames that these bytes complete.</summary>
    public List<Frame> Parse(ReadOnlySpan<byte> bytes) => Scan([.. _pending, .. bytes], flush: false);

    /// <summary>
    /// The frames that an unfinished candidate is holding up. Call it at the end of a file, or when a link goes quiet.
    /// A frame that is merely slow to arrive is kept.
    /// </summary>
    public List<Frame> Flush() => Scan(_pending, flush: true);

    private List<Frame> Scan(byte[] bytes, bool flush)
    {
        List<Frame> frames = [];
        var position = 0;
        var lastFrameEnd = 0;
        int? unfinished = null;
        while (position < bytes.Length && (flush || unfinished is null))
        {
            // Bytes behind an unfinished candidate may be scanned again, and must not vouch for themselves.
            var verdict = Judge(bytes.AsSpan(position), learn: unfinished is null, out var header);
            if (verdict is Verdict.Noise or Verdict.Unfinished)
            {
                unfinished ??= verdict == Verdict.Unfinished ? position : null;
                position++;
                continue;
            }

            if (verdict == Verdict.Known)
            {
                frames.Add(Decode(bytes[position..(position + header.FrameLength)], header, _pendingOffset + position));
            }
            else
            {
                ForeignFrames++;
            }

            SkippedBytes += position - lastFrameEnd;
            lastFrameEnd = position += header.FrameLength;
            unfinished = null;
        }

        var consumed = unfinished ?? bytes.Length;
        SkippedBytes += consumed - lastFrameEnd;
        _pending = bytes[consumed..];
        _pendingOffset += consumed;
        return frames;
    }

    private Verdict Judge(ReadOnlySpan<byte> bytes, bool learn, out Header header)
    {
        header = default;
        if (bytes[0] is not (FrameLayout.MagicV1 or FrameLayout.MagicV2))
        {
            return Verdict.Noise;
        }

        if (bytes.Length < (bytes[0] == FrameLayout.MagicV1 ? FrameLayout.HeaderV1 : FrameLayout.HeaderV2))
        {
            return Verdict.Unfinished;
        }

        header = Header.Read(bytes);
        if ((header.IncompatibilityFlags & ~FrameLayout.SignedFlag) != 0)
        {
            return Verdict.Noise;
        }

        if (bytes.Length < header.FrameLength)
        {
            return Verdict.Unfinished;
        }

        var crc = Crc.Of(bytes[1..header.PayloadEnd]);
        var checksum = BinaryPrimitives.ReadUInt16LittleEndian(bytes[header.PayloadEnd..]);
        if (MessageKind.Find(header.Id) is not { } kind)
        {
            return JudgeForeign(header.Id, crc, checksum, learn);
        }

        var shortest = header.Version == MavlinkVersion.V1 ? kind.BaseLength : 0;
        return header.PayloadLength >= shortest && Crc.Add(crc, kind.CrcExtra) == checksum ? Verdict.Known : Verdict.Noise;
    }

    private Verdict JudgeForeign(MessageId id, ushort crc, ushort checksum, bool learn)
    {
        if (_impliedExtras.TryGetValue(id, out var extra) && Crc.Add(crc, extra) == checksum)
        {
            return Verdict.Foreign;
        }

        if (learn && Crc.ImpliedExtra(crc, checksum) is { } implied)
        {
            if (_impliedExtras.Count == MostForeignIds)
            {
                _impliedExtras.Clear();
            }

            _impliedExtras[id] = implied;
        }

        return Verdict.Noise;
    }

    private static Frame Decode(byte[] bytes, Header header, long offset)
    {
        var message = MessageKind.Find(header.Id)!.Read(new PayloadReader(bytes.AsMemory(header.Length, header.PayloadLength)));
        return new Frame(header.Version, header.Sequence, header.Sender, header.Id, message, header.IsSigned, bytes, offset);
    }

    private readonly record struct Header(
        MavlinkVersion Version, int PayloadLength, byte IncompatibilityFlags, byte Sequence, MavlinkAddress Sender, MessageId Id)
    {
        public bool IsSigned => (IncompatibilityFlags & FrameLayout.SignedFlag) != 0;

        public int Length => Version == MavlinkVersion.V1 ? FrameLayout.HeaderV1 : FrameLayout.HeaderV2;

        public int PayloadEnd => Length + PayloadLength;

        public int FrameLength => PayloadEnd + FrameLayout.Checksum + (IsSigned ? FrameLayout.Signature : 0);

        public static Header Read(ReadOnlySpan<byte> bytes) => bytes[0] == FrameLayout.MagicV1
            ? new(MavlinkVersion.V1, bytes[1], 0, bytes[2], new(bytes[3], bytes[4]), (MessageId)bytes[5])
            : new(
                MavlinkVersion.V2, bytes[1], bytes[2], bytes[4], new(bytes[5], bytes[6]),
                (MessageId)(bytes[7] | (bytes[8] << 8) | (bytes[9] << 16)));
    }
}
