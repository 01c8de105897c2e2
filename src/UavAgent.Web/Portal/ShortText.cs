using System.Text;
using System.Text.Unicode;
using UavAgent.Core.Library;

namespace UavAgent.Web.Portal;

/// <summary>
/// Shows a short plain text, as alerts usually are, inside its page. There it has its age beside it, a readable size and its
/// own direction, none of which a browser gives a bare text file.
/// </summary>
internal static class ShortText
{
    private const int MaxBytes = 4096;

    public static bool Fits(CatalogItem copy) =>
        copy.Bytes is > 0 and <= MaxBytes && copy.ContentType.StartsWith("text/plain", StringComparison.OrdinalIgnoreCase);

    /// <returns>Null unless it fits, is still here, and is UTF-8.</returns>
    public static string? Read(IContentDesk desk, CatalogItem copy)
    {
        using var body = Fits(copy) ? desk.Open(copy) : null;
        if (body is null)
        {
            return null;
        }

        try
        {
            var bytes = new byte[copy.Bytes];
            body.ReadExactly(bytes);
            return Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF') : null;
        }
        catch (IOException)
        {
            return null;
        }
    }

    public static void Add(Page page, string text)
    {
        page.Add($"<div class=\"panel text\" dir=auto>");
        foreach (var line in text.Trim().ReplaceLineEndings("\n").Split('\n'))
        {
            page.Add($"{line}\n");
        }

        page.Add($"</div>");
    }
}
