using UavAgent.Core.Library;

namespace UavAgent.Origin;

internal enum CatalogOutcome
{
    /// <summary>The origin has a higher version, and it is verified.</summary>
    Updated,

    /// <summary>The origin has the version that the node has.</summary>
    Unchanged,

    /// <summary>
    /// The origin answered with no catalog, or an older, forged, unsigned or malformed one. Its bodies may still be good.
    /// </summary>
    Refused,

    /// <summary>The link failed, stalled, was told to back off, or led to a login page.</summary>
    LinkFailed,

    Cancelled,
}

/// <summary>How one attempt to refresh the catalog ended.</summary>
/// <param name="Bytes">What crossed the link, before decompression and without headers.</param>
/// <param name="Cause">For the operator, when the attempt failed.</param>
/// <param name="RetryAfter">The pause that the origin asked for.</param>
internal sealed record CatalogFetch(CatalogOutcome Outcome, long Bytes, string? Cause = null, TimeSpan RetryAfter = default)
{
    /// <summary>The new catalog, if <see cref="CatalogOutcome.Updated"/>.</summary>
    public Catalog? Catalog { get; init; }

    /// <summary>Its document, to store under the stamp's hash and pass to peers.</summary>
    public ReadOnlyMemory<byte> Document { get; init; }
}
