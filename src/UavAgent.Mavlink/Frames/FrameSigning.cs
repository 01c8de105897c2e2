using System.Security.Cryptography;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Frames;

internal enum SignatureCheck
{
    Valid,

    /// <summary>The frame carries no signature.</summary>
    Missing,

    /// <summary>Signed with another key, or altered since.</summary>
    Wrong,

    /// <summary>
    /// Signed with our key, but no newer than its sender's last frame, or a new sender's and over a minute old.
    /// </summary>
    Stale,
}

/// <summary>
/// Signs and checks the frames of one link. A timestamp counts 10 µs units since 2015, and a receiver ignores one that is
/// over a minute behind its own. Ours follows the newest valid frame that we received, so no clock has to be right.
/// </summary>
internal sealed class FrameSigning(SigningKey key, byte linkId = 0)
{
    private const int HashLength = 6;
    private const int TimestampLength = 6;
    private const int MostStreams = 64;
    private const long TicksPerUnit = 100;
    private const ulong OneMinute = 6_000_000;
    private static readonly DateTimeOffset Epoch = new(2015, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Dictionary<(MavlinkAddress Sender, byte Link), ulong> _newest = [];

    public ulong Timestamp { get; private set; }

    /// <summary>Moves the timestamp up to a time that is known to be right. It never moves back.</summary>
    public void AdvanceTo(DateTimeOffset now) =>
        Timestamp = Math.Max(Timestamp, (ulong)Math.Max(0, (now - Epoch).Ticks / TicksPerUnit));

    /// <summary>Appends the signature to a frame that has the signed flag and its checksum.</summary>
    public byte[] Sign(ReadOnlySpan<byte> frame)
    {
        var stamp = new byte[sizeof(ulong)];
        new PayloadWriter(stamp).U64(++Timestamp);
        byte[] signed = [.. frame, linkId, .. stamp.AsSpan(0, TimestampLength)];
        return [.. signed, .. key.Hash(signed).AsSpan(0, HashLength)];
    }

    public SignatureCheck Check(Frame frame)
    {
        if (!frame.IsSigned)
        {
            return SignatureCheck.Missing;
        }

        var bytes = frame.Bytes;
        var expected = key.Hash(bytes.AsSpan(..^HashLength)).AsSpan(0, HashLength);
        if (!CryptographicOperations.FixedTimeEquals(expected, bytes.AsSpan(^HashLength)))
        {
            return SignatureCheck.Wrong;
        }

        var stream = (frame.Sender, bytes[^FrameLayout.Signature]);
        var stamp = new PayloadReader(bytes.AsMemory(^(TimestampLength + HashLength)..^HashLength)).U64();
        if (_newest.TryGetValue(stream, out var newest) ? stamp <= newest : stamp + OneMinute < Timestamp)
        {
            return SignatureCheck.Stale;
        }

        _newest[stream] = stamp;
        if (_newest.Count > MostStreams)
        {
            _newest.Remove(_newest.MinBy(entry => entry.Value).Key);
        }

        Timestamp = Math.Max(Timestamp, stamp);
        return SignatureCheck.Valid;
    }
}
