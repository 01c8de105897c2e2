using System.Text;

namespace UavAgent.Mavlink.Messages;

/// <summary>Reads little-endian fields. Past the end it reads zeros, which is what MAVLink 2 leaves out.</summary>
internal sealed class PayloadReader(ReadOnlyMemory<byte> payload)
{
    private int _position;

    public byte U8() => _position < payload.Length ? payload.Span[_position++] : (byte)0;

    public sbyte I8() => (sbyte)U8();

    public ushort U16() => (ushort)(U8() | (U8() << 8));

    public short I16() => (short)U16();

    public uint U32() => U16() | ((uint)U16() << 16);

    public int I32() => (int)U32();

    public ulong U64() => U32() | ((ulong)U32() << 32);

    public long I64() => (long)U64();

    public float F32() => BitConverter.UInt32BitsToSingle(U32());

    /// <summary>Text that fills its field has no terminator.</summary>
    public string Text(int length)
    {
        var bytes = Array(length, U8);
        var end = bytes.AsSpan().IndexOf((byte)0);
        return Encoding.UTF8.GetString(bytes, 0, end < 0 ? length : end);
    }

    public T[] Array<T>(int length, Func<T> element)
    {
        var values = new T[length];
        for (var i = 0; i < length && _position < payload.Length; i++)
        {
            values[i] = element();
        }

        return values;
    }
}
