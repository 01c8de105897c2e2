using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// Where things are in an origin, as relative paths that serve for both folders and URLs. No id appears in one.
/// </summary>
internal static class OriginLayout
{
    public const string Catalog = "catalog.json";
    public const string Bodies = "bodies";

    /// <summary>The builder's own notes. Nodes never read them.</summary>
    public const string Workspace = ".uav-build";

    public static string Body(ContentHash hash)
    {
        var hex = hash.ToString();
        return $"{Bodies}/{hex[..2]}/{hex}";
    }

    public static bool IsBody(string path, out ContentHash hash) =>
        ContentHash.TryParse(path.AsSpan(path.LastIndexOf('/') + 1), out hash) && path == Body(hash);
}
