using System.Buffers.Binary;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Mavlink.Frames;

/// <summary>Frames one component's messages on one link, numbering them and, given a key, signing them.</summary>
internal sealed class FrameWriter(MavlinkAddress sender, FrameSigning? signing = null)
{
    private byte _sequence;

    public MavlinkAddress Sender => sender;

    /// <summary>MAVLink 1 carries neither extension fields nor a signature.</summary>
    public byte[] Write(IMessage message, MavlinkVersion version = MavlinkVersion.V2)
    {
        var kind = MessageKind.Of(message);
        var payload = new byte[kind.FullLength];
        message.Write(new PayloadWriter(payload));

        var id = (int)kind.Id;
        if (version == MavlinkVersion.V1)
        {
            return Seal(
                [FrameLayout.MagicV1, (byte)kind.BaseLength, _sequence++, sender.System, sender.Component, checked((byte)id)],
                payload.AsSpan(0, kind.BaseLength),
                kind);
        }

        var length = Math.Max(1, payload.AsSpan().LastIndexOfAnyExcept((byte)0) + 1);
        var flags = signing is null ? (byte)0 : FrameLayout.SignedFlag;
        var frame = Seal(
            [
                FrameLayout.MagicV2, (byte)length, flags, 0, _sequence++, sender.System, sender.Component,
                (byte)id, (byte)(id >> 8), (byte)(id >> 16),
            ],
            payload.AsSpan(0, length),
            kind);
        return signing?.Sign(frame) ?? frame;
    }

    private static byte[] Seal(ReadOnlySpan<byte> header, ReadOnlySpan<byte> payload, MessageKind kind)
    {
        byte[] frame = [.. header, .. payload, 0, 0];
        var checksum = Crc.Add(Crc.Of(frame.AsSpan(1..^FrameLayout.Checksum)), kind.CrcExtra);
        BinaryPrimitives.WriteUInt16LittleEndian(frame.AsSpan(^FrameLayout.Checksum), checksum);
        return frame;
    }
}
