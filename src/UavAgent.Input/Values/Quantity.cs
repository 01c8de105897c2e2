using System.Globalization;
using UavAgent.Core;

namespace UavAgent.Input;

/// <summary>Numbers, sizes, durations and switches as people type them. A decimal mark is a point.</summary>
internal static class Quantity
{
    /// <summary>The longest duration accepted anywhere, so that sums of durations cannot overflow.</summary>
    public const double MaxSeconds = 100 * 365.25 * 86_400;

    public static bool TryNumber(ReadOnlySpan<char> text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    /// <summary>A whole number, also when it is written as 3.0 or 1e6.</summary>
    public static bool TryInteger(ReadOnlySpan<char> text, out long number)
    {
        if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out number))
        {
            return true;
        }

        var whole = TryNumber(text, out var real) && double.IsInteger(real) && Math.Abs(real) <= 1L << 53;
        number = whole ? (long)real : 0;
        return whole;
    }

    /// <summary>1000, "2GB" (powers of 1000) or "512 MiB" (powers of 1024).</summary>
    public static bool TryBytes(ReadOnlySpan<char> text, out long bytes)
    {
        var unit = SplitUnit(ref text);
        if (unit is "" or "B" or "BYTE" or "BYTES")
        {
            return TryInteger(text, out bytes) && bytes >= 0;
        }

        var power = "KMGTP".IndexOf(unit[0], StringComparison.Ordinal) + 1;
        var radix = unit[1..] switch { "" or "B" => 1000, "I" or "IB" => 1024, _ => 0 };
        var size = power > 0 && radix > 0 && TryNumber(text, out var number) ? Math.Round(number * Math.Pow(radix, power)) : -1;
        var valid = size is >= 0 and < 1e18;
        bytes = valid ? (long)size : 0;
        return valid;
    }

    /// <summary>A bare number counts items; a size counts bytes.</summary>
    public static bool TryCapacity(ReadOnlySpan<char> text, out Capacity capacity)
    {
        var number = text;
        var countsItems = SplitUnit(ref number) is "" or "ITEM" or "ITEMS";
        var valid = countsItems ? TryInteger(number, out var amount) : TryBytes(text, out amount);
        capacity = new Capacity(amount, countsItems);
        return valid && amount >= 0;
    }

    /// <summary>A number of seconds, or a number with a unit: "500ms", "90 s", "5min", "2 hours", "1d".</summary>
    public static bool TryDuration(ReadOnlySpan<char> text, out TimeSpan duration)
    {
        var unit = SplitUnit(ref text) switch
        {
            "MS" => 0.001,
            "" or "S" or "SEC" or "SECS" or "SECOND" or "SECONDS" => 1,
            "M" or "MIN" or "MINS" or "MINUTE" or "MINUTES" => 60,
            "H" or "HR" or "HRS" or "HOUR" or "HOURS" => 3600,
            "D" or "DAY" or "DAYS" => 86_400,
            _ => double.NaN,
        };
        var parsed = TryNumber(text, out var number) ? Duration(number * unit) : null;
        duration = parsed ?? default;
        return parsed is not null;
    }

    /// <summary>Rounds to the nearest tick, so a duration survives being written as seconds. Null if out of range.</summary>
    public static TimeSpan? Duration(double seconds) =>
        seconds is >= 0 and <= MaxSeconds ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond)) : null;

    public static bool TryBoolean(ReadOnlySpan<char> text, out bool value)
    {
        var word = text.Trim().ToString().ToUpperInvariant();
        value = word is "TRUE" or "YES" or "Y" or "ON" or "1";
        return value || word is "FALSE" or "NO" or "N" or "OFF" or "0";
    }

    /// <summary>Words for a range, to follow "a number": " from 0 to 1", " of at least 1" or nothing.</summary>
    public static string Range(double min, double max) =>
        (min > int.MinValue, max < int.MaxValue) switch
        {
            (true, true) => string.Create(CultureInfo.InvariantCulture, $" from {min} to {max}"),
            (true, false) when min == double.Epsilon => " above 0",
            (true, false) => string.Create(CultureInfo.InvariantCulture, $" of at least {min}"),
            (false, true) => string.Create(CultureInfo.InvariantCulture, $" of at most {max}"),
            _ => "",
        };

    private static string SplitUnit(ref ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var end = text.Length;
        while (end > 0 && char.IsAsciiLetter(text[end - 1]))
        {
            end--;
        }

        var unit = text[end..].ToString().ToUpperInvariant();
        text = text[..end].TrimEnd();
        return unit;
    }
}
