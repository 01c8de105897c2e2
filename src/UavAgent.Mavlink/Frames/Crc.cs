namespace UavAgent.Mavlink.Frames;

/// <summary>CRC-16/MCRF4XX. A frame's checksum skips the magic byte and ends with its message's CRC_EXTRA.</summary>
internal static class Crc
{
    public static ushort Of(ReadOnlySpan<byte> bytes)
    {
        ushort crc = 0xFFFF;
        foreach (var value in bytes)
        {
            crc = Add(crc, value);
        }

        return crc;
    }

    public static ushort Add(ushort crc, byte value)
    {
        var mixed = (byte)(value ^ crc);
        mixed ^= (byte)(mixed << 4);
        return (ushort)((crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4));
    }

    /// <summary>The CRC_EXTRA that turns <paramref name="crc"/> into <paramref name="checksum"/>. Noise has one in 256.</summary>
    public static byte? ImpliedExtra(ushort crc, ushort checksum)
    {
        for (var extra = 0; extra <= byte.MaxValue; extra++)
        {
            if (Add(crc, (byte)extra) == checksum)
            {
                return (byte)extra;
            }
        }

        return null;
    }
}
