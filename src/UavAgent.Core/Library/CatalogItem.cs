namespace UavAgent.Core.Library;

/// <summary>One version of one file in the library.</summary>
/// <param name="Id">Its path in the library, with forward slashes. It is only ever a name: no file is opened by it.</param>
internal sealed record CatalogItem(string Id, ContentHash Hash, long Bytes)
{
    public string Title { get; init; } = Id;

    public ItemTraits Traits { get; init; } = ItemTraits.Default;

    public string Category { get => Traits.Category; init => Traits = Traits with { Category = value }; }

    public string ContentType { get => Traits.ContentType; init => Traits = Traits with { ContentType = value }; }

    /// <summary>The deadline of a request that names none.</summary>
    public TimeSpan? Tad { get => Traits.Tad; init => Traits = Traits with { Tad = value }; }

    /// <summary>A pinned item goes to every anchor first, and no policy evicts it.</summary>
    public bool Pinned { get => Traits.Pinned; init => Traits = Traits with { Pinned = value }; }

    /// <summary>When this version entered the catalog.</summary>
    public DateTimeOffset Published { get => Traits.Published; init => Traits = Traits with { Published = value }; }

    public DateTimeOffset? Expires { get => Traits.Expires; init => Traits = Traits with { Expires = value }; }

    public bool IsExpiredAt(DateTimeOffset now) => Expires <= now;
}

/// <summary>What many items have in common. A parsed catalog keeps one copy of each, which halves the size of an item.</summary>
internal sealed record ItemTraits(
    string Category, string ContentType, TimeSpan? Tad, bool Pinned, DateTimeOffset Published, DateTimeOffset? Expires)
{
    public static ItemTraits Default { get; } = new("", "application/octet-stream", null, false, default, null);
}
