using System.Text.Unicode;

namespace UavAgent.Mavlink.Messages;

/// <summary>Writes little-endian fields into a zeroed buffer.</summary>
internal sealed class PayloadWriter(byte[] payload)
{
    private int _position;

    public PayloadWriter U8(byte value)
    {
        payload[_position++] = value;
        return this;
    }

    public PayloadWriter I8(sbyte value) => U8((byte)value);

    public PayloadWriter U16(ushort value) => U8((byte)value).U8((byte)(value >> 8));

    public PayloadWriter I16(short value) => U16((ushort)value);

    public PayloadWriter U32(uint value) => U16((ushort)value).U16((ushort)(value >> 16));

    public PayloadWriter I32(int value) => U32((uint)value);

    public PayloadWriter U64(ulong value) => U32((uint)value).U32((uint)(value >> 32));

    public PayloadWriter I64(long value) => U64((ulong)value);

    public PayloadWriter F32(float value) => U32(BitConverter.SingleToUInt32Bits(value));

    /// <summary>Text that is too long is cut between characters.</summary>
    public PayloadWriter Text(string text, int length)
    {
        Utf8.FromUtf16(text, payload.AsSpan(_position, length), out _, out _);
        _position += length;
        return this;
    }

    /// <summary>Missing elements are zero.</summary>
    public PayloadWriter Array<T>(T[]? values, int length, Func<T, PayloadWriter> element)
        where T : struct
    {
        for (var i = 0; i < length; i++)
        {
            element(i < values?.Length ? values[i] : default);
        }

        return this;
    }
}
