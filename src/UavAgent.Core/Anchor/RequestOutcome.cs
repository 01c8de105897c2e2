using UavAgent.Core.Library;

namespace UavAgent.Core.Anchor;

/// <summary>Where a request's body came from. One that shares another's download counts as <see cref="Uplink"/>.</summary>
internal enum Source
{
    Cache,
    Neighbour,
    Ferry,
    Uplink,
    Unserved,
}

/// <summary>Why a request was not served.</summary>
internal enum Refusal
{
    None,

    /// <summary>The anchor already has as many waiting requests as it allows.</summary>
    Busy,

    /// <summary>The item is larger than the space for bodies on their way in.</summary>
    TooLarge,

    /// <summary>The day's uplink budget is spent, and there is no ferry to wait for.</summary>
    BudgetSpent,

    /// <summary>The origin lacks the body, or kept sending a wrong one.</summary>
    OriginFault,

    /// <summary>The body could not be written: the disk is full or failing.</summary>
    StoreFault,

    /// <summary>Neither a ferry nor the uplink brought it, long after its deadline.</summary>
    GaveUp,

    /// <summary>The item expired, or left the catalog.</summary>
    Withdrawn,
}

/// <summary>The end of one request. Every request has exactly one.</summary>
/// <param name="Request">The host's name for the request.</param>
/// <param name="Item">Negative if the item has left the catalog.</param>
/// <param name="Available">Served within its deadline, without the uplink.</param>
internal readonly record struct RequestOutcome(
    ulong Request, int Item, Source Source, TimeSpan Delay, bool Available, Refusal Refusal = Refusal.None);

internal interface IAnchorOutput : INodeOutput
{
    /// <summary>
    /// A served item has been <see cref="INodeOutput.Stored"/> by now, and stays until <see cref="AnchorNode.Collected"/>.
    /// </summary>
    void Ended(in RequestOutcome outcome);
}

/// <summary>A request that is waiting, or whose delivery is waiting for it, as the host needs it after a restart.</summary>
/// <param name="Source">Null while it waits.</param>
internal readonly record struct OpenRequest(ulong Request, CatalogItem Item, TimeSpan Since, TimeSpan Deadline, Source? Source);
