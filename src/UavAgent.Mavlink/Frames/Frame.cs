using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Frames;

/// <summary>A component of a system. As a target, 0 in either place means all.</summary>
internal readonly record struct MavlinkAddress(byte System, byte Component)
{
    public bool IsTarget(byte system, byte component) =>
        (system == 0 || system == System) && (component == 0 || component == Component);

    public override string ToString() => $"{System}/{Component}";
}

internal enum MavlinkVersion
{
    V1 = 1,
    V2 = 2,
}

/// <summary>A frame whose checksum is right. Its signature, if it has one, is checked by <see cref="FrameSigning"/>.</summary>
/// <param name="Bytes">The whole frame, as it was on the wire.</param>
/// <param name="Offset">Where it starts in the stream that it was parsed from.</param>
internal sealed record Frame(
    MavlinkVersion Version, byte Sequence, MavlinkAddress Sender, MessageId Id, IMessage Message, bool IsSigned, byte[] Bytes,
    long Offset);

/// <summary>
/// The wire format.
/// <code>
/// 1: FE length                 sequence system component id      payload checksum(2)
/// 2: FD length incompat compat sequence system component id(3)   payload checksum(2) [link time(6) hash(6)]
/// </code>
/// </summary>
internal static class FrameLayout
{
    public const byte MagicV1 = 0xFE;
    public const byte MagicV2 = 0xFD;
    public const int HeaderV1 = 6;
    public const int HeaderV2 = 10;
    public const int Checksum = 2;
    public const int Signature = 13;
    public const byte SignedFlag = 0x01;
}
