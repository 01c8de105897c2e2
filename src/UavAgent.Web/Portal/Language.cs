using System.Globalization;
using UavAgent.Core;

namespace UavAgent.Web.Portal;

/// <summary>The portal's strings in one language. They are plain text, with {0} where a value goes.</summary>
internal sealed class Language(string tag, IReadOnlyDictionary<string, string> strings)
{
    public string Tag => tag;

    public IReadOnlyDictionary<string, string> Strings => strings;

    public string Say(string key, string value = "") => strings[key].Replace("{0}", value, StringComparison.Ordinal);

    /// <summary>Uses the form for one, two or a few (3 to 10), if the language has it.</summary>
    public string Count(string key, long count)
    {
        var form = key + count switch { 1 => ".one", 2 => ".two", >= 3 and <= 10 => ".few", _ => "" };
        return Say(strings.ContainsKey(form) ? form : key, count.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>A round number of one unit: more precision would promise what we do not know.</summary>
    public string Duration(TimeSpan time) => time.TotalMinutes switch
    {
        <= 20 => Count("minutes", Math.Max(1, (long)Math.Round(time.TotalMinutes))),
        <= 90 => Count("minutes", 5 * (long)Math.Round(time.TotalMinutes / 5)),
        < 48 * 60 => Count("hours", (long)Math.Round(time.TotalHours)),
        _ => Count("days", (long)Math.Round(time.TotalDays)),
    };

    public string Size(long bytes)
    {
        var parts = ByteSize.Format(Math.Max(bytes, 1000)).Split(' ');
        var number = parts[0].Replace(".", Say("decimalPoint"), StringComparison.Ordinal);
        return $"{number} {strings.GetValueOrDefault($"size.{parts[1]}", parts[1])}";
    }
}
