namespace UavAgent.Core.Library;

/// <summary>One version of one file in the library.</summary>
/// <param name="Id">Its path in the library, with forward slashes. It is only ever a name: no file is opened by it.</param>
internal sealed record CatalogItem(string Id, ContentHash Hash, long Bytes)
{
    public string Title { get; init; } = Id;

    public string Category { get; init; } = "";

    public string ContentType { get; init; } = "application/octet-stream";

    /// <summary>The deadline of a request that names none.</summary>
    public TimeSpan? Tad { get; init; }

    /// <summary>A pinned item goes to every anchor first, and no policy evicts it.</summary>
    public bool Pinned { get; init; }

    /// <summary>When this version entered the catalog.</summary>
    public DateTimeOffset Published { get; init; }

    public DateTimeOffset? Expires { get; init; }

    public bool IsExpiredAt(DateTimeOffset now) => Expires <= now;
}
