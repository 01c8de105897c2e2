using UavAgent.Core.Anchor;

namespace UavAgent.Web.Content;

/// <summary>The values of <c>Cache-Status</c> (RFC 9211).</summary>
internal static class CacheStatusHeader
{
    public const string Name = "Cache-Status";

    public const string Hit = "uav-agent; hit";

    /// <summary>For an answer without the body, whose source is not known.</summary>
    public const string Miss = "uav-agent; fwd=miss";

    public static string Of(Source source) => source switch
    {
        Source.Cache => Hit,
        Source.Neighbour => Miss + "; detail=neighbour",
        Source.Ferry => Miss + "; detail=ferry",
        Source.Uplink => Miss + "; detail=uplink",
        _ => Miss,
    };
}
