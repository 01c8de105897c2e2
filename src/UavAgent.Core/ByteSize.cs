using System.Globalization;

namespace UavAgent.Core;

/// <summary>Sizes for people to read, in decimal units, as satellite bills are.</summary>
internal static class ByteSize
{
    private static readonly string[] Units = ["B", "KB", "MB", "GB", "TB", "PB"];

    public static string Format(double bytes)
    {
        var unit = 0;
        for (; bytes >= 999.95 && unit < Units.Length - 1; unit++)
        {
            bytes /= 1000;
        }

        return string.Create(CultureInfo.InvariantCulture, $"{bytes:0.#} {Units[unit]}");
    }
}
