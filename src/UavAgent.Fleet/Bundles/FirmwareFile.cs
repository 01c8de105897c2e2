using System.Globalization;
using System.Text.RegularExpressions;

namespace UavAgent.Fleet.Bundles;

/// <summary>
/// The files of firmware-config. Each is whole as it stands, with example values that a bundle replaces by name.
/// </summary>
internal static class FirmwareFile
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(FirmwareFile).Assembly.GetManifestResourceStream(name)
                ?? throw new ArgumentException($"No file {name}.", nameof(name)));
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>Replaces the value on the one line that reads <c>key=value</c> or <c>key,value</c>.</summary>
    public static string Set(this string text, string key, string value)
    {
        var line = new Regex($@"(?<=^ *{Regex.Escape(key)}[=,]).*$", RegexOptions.Multiline);
        return line.Count(text) == 1
            ? line.Replace(text, _ => value)
            : throw new ArgumentException($"The file does not set {key} once.", nameof(key));
    }

    public static string Set(this string text, string key, double value) =>
        text.Set(key, value.ToString("0.##", CultureInfo.InvariantCulture));
}
