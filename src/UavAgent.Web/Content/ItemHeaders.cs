using System.Runtime.CompilerServices;
using Microsoft.Net.Http.Headers;
using UavAgent.Core.Library;

namespace UavAgent.Web.Content;

/// <summary>The header values of one version of an item, kept for those in demand so that a hit builds no strings.</summary>
internal sealed class ItemHeaders
{
    /// <summary>No script, no form, an origin of its own, and nothing loaded from another port, such as the operator's.</summary>
    private const string Sandbox = "sandbox allow-downloads; default-src 'self' data:; style-src 'self' data: 'unsafe-inline'; "
        + "script-src 'none'; form-action 'none'";

    /// <summary>Each item has one slot, and takes it from whichever had it last. So there is no lock, and no growth.</summary>
    private static readonly ItemHeaders?[] Recent = new ItemHeaders?[1024];

    private readonly CatalogItem _item;

    private ItemHeaders(CatalogItem item)
    {
        _item = item;
        ETag = $"\"{item.Hash}\"";

        // A browser reads the last type of a list, so only one well-formed type is passed on.
        var type = !item.ContentType.AsSpan().ContainsAnyExceptInRange(' ', '~') && !item.ContentType.Contains(',')
            && MediaTypeHeaderValue.TryParse(item.ContentType, out var parsed) ? parsed : null;
        ContentType = type is null ? "application/octet-stream" : item.ContentType;
        Kind = KindOf(type?.MediaType.ToString().ToLowerInvariant() ?? "");

        // A sandbox stops the browser's own PDF viewer and media player, and these types run no script in our origin.
        SecurityPolicy = Kind is MediaKind.Pdf or MediaKind.Video or MediaKind.Audio ? null : Sandbox;
    }

    public string ETag { get; }

    public string ContentType { get; }

    public MediaKind Kind { get; }

    public string? SecurityPolicy { get; }

    public static ItemHeaders Of(CatalogItem item)
    {
        ref var slot = ref Recent[RuntimeHelpers.GetHashCode(item) % Recent.Length];
        return slot is { } known && ReferenceEquals(known._item, item) ? known : slot = new ItemHeaders(item);
    }

    private static MediaKind KindOf(string type) => type.Split('/') switch
    {
        ["application", "pdf"] => MediaKind.Pdf,
        ["image", _] => MediaKind.Image,
        ["text", _] or [_, "xhtml+xml"] => MediaKind.Text,
        _ when type.EndsWith("xml", StringComparison.Ordinal) => MediaKind.File,
        ["video", _] => MediaKind.Video,
        ["audio", _] => MediaKind.Audio,
        _ => MediaKind.File,
    };
}

internal enum MediaKind
{
    File,
    Text,
    Pdf,
    Image,
    Audio,
    Video,
}
