using System.Text.RegularExpressions;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <summary>What a catalog may contain. Writer and reader apply the same rules, so whatever is published can be read.</summary>
internal static partial class CatalogRules
{
    public const int MaxIdLength = 4096;
    public const int MaxLabelLength = 1000;
    public const int MaxRevoked = 10_000;
    public const long MaxItemBytes = 1L << 40;

    /// <summary>Versions stay exact in a JSON number, and there is always a next one to be found.</summary>
    public const long MaxVersion = 1L << 53;

    /// <returns>What is wrong with the item, or null.</returns>
    public static string? FaultOf(CatalogItem item) =>
        !IsId(item.Id) ? $"its id must be a relative path of up to {MaxIdLength} characters, with no empty, . or .. part"
        : item.Bytes is < 0 or > MaxItemBytes ? "its size must be from 0 to 1 TiB"
        : item.Title.Length > MaxIdLength || item.Category.Length > MaxLabelLength ? "its title or category is too long"
        : item.ContentType.Length > 200 || !MediaType().IsMatch(item.ContentType) ? "its type is not a media type"
        : item.Tad?.TotalSeconds is < 0 or > Quantity.MaxSeconds ? "its TAD is out of range"
        : null;

    public static bool IsSerial(string text) => text.Length is > 0 and <= 64 && text.All(char.IsAsciiHexDigitUpper);

    private static bool IsId(ReadOnlySpan<char> id)
    {
        foreach (var part in id.Split('/'))
        {
            if (id[part] is "" or "." or "..")
            {
                return false;
            }
        }

        return id.Length <= MaxIdLength && !id.Contains('\0');
    }

    // The type becomes a response header as it stands. \z, because $ would allow a final line break.
    [GeneratedRegex(@"^[-+.a-zA-Z0-9_]+/[-+.a-zA-Z0-9_]+(; ?[-a-zA-Z0-9]+=[-+.a-zA-Z0-9_]+)*\z")]
    private static partial Regex MediaType();
}
