using System.Buffers.Binary;

namespace UavAgent.Mavlink.Frames;

/// <param name="Recorded">When the frame was recorded, or null in a file of bare frames.</param>
internal readonly record struct CapturedFrame(Frame Frame, DateTimeOffset? Recorded);

/// <summary>
/// Reads a capture of any size. A tlog puts big-endian Unix microseconds before each frame. To the parser those are noise,
/// so one loop reads tlogs, bare frames and damaged files, whatever they are named.
/// </summary>
internal static class CaptureReader
{
    private const int StampLength = sizeof(ulong);
    private const int ChunkLength = 32 * 1024;

    /// <summary>More than a frame that the parser is holding, with its stamp.</summary>
    private const int Overlap = 512;

    private static readonly ulong Year2100 = (ulong)TimeSpan.FromDays(130 * 365.25).TotalMicroseconds;

    public static IEnumerable<CapturedFrame> Read(Stream capture)
    {
        var parser = new FrameParser();
        var window = new byte[Overlap + ChunkLength];
        long windowOffset = -Overlap;
        long lastFrameEnd = 0;
        bool? isTlog = null;
        int count;
        do
        {
            count = capture.ReadAtLeast(window.AsSpan(Overlap), StampLength + 1, throwOnEndOfStream: false);

            // Decided once, because the end of a message that we skip can look like a stamp.
            isTlog ??= window[Overlap] == 0 && window[Overlap + StampLength] is FrameLayout.MagicV1 or FrameLayout.MagicV2;
            foreach (var frame in count > 0 ? parser.Parse(window.AsSpan(Overlap, count)) : parser.Flush())
            {
                var hasStamp = isTlog.Value && frame.Offset - lastFrameEnd >= StampLength;
                lastFrameEnd = frame.Offset + frame.Bytes.Length;
                yield return new(frame, hasStamp ? StampBefore(window, (int)(frame.Offset - windowOffset)) : null);
            }

            Array.Copy(window, count, window, 0, Overlap);
            windowOffset += count;
        }
        while (count > 0);
    }

    private static DateTimeOffset? StampBefore(byte[] window, int position)
    {
        var microseconds = BinaryPrimitives.ReadUInt64BigEndian(window.AsSpan(position - StampLength));
        return microseconds < Year2100 ? DateTimeOffset.UnixEpoch + TimeSpan.FromMicroseconds((long)microseconds) : null;
    }
}
