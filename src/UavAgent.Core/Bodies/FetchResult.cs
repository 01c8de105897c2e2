namespace UavAgent.Core.Bodies;

internal enum FetchOutcome
{
    /// <summary>The body is in the store, verified.</summary>
    Complete,

    /// <summary>The link failed, stalled or was told to back off. What arrived is kept for the next attempt.</summary>
    LinkFailed,

    /// <summary>The source answered, and does not have the body.</summary>
    Missing,

    /// <summary>The source sent other bytes than the hash names. They were discarded.</summary>
    Corrupt,

    /// <summary>This node could not write the body.</summary>
    StoreFailed,

    Cancelled,
}

/// <summary>How one attempt to fetch a body ended, over the uplink or from a peer.</summary>
/// <param name="Bytes">What crossed the link in this attempt, whether or not it was kept.</param>
/// <param name="Cause">For the operator, when the attempt failed.</param>
/// <param name="RetryAfter">The pause that the source asked for.</param>
internal readonly record struct FetchResult(
    FetchOutcome Outcome, long Bytes, string? Cause = null, TimeSpan RetryAfter = default);
