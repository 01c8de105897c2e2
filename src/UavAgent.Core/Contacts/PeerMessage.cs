using UavAgent.Core.Library;

namespace UavAgent.Core.Contacts;

/// <summary>
/// What two nodes say during a contact. Messages are immutable, and arrive whole and in order until the link ends.
/// <code>
///   ferry                        anchor
///     Greeting      ---&gt; &lt;---   Greeting      the end with the older catalog fetches the newer, and both start again
///     Arrival       ---&gt;                      the anchor starts to fetch what its requests wait for
///     Reports       ---&gt;                      the anchor closes a learning epoch
///     LoadRequest   ---&gt; &lt;---   Reports       its own fresh report, and any others that the ferry lacks
///                        &lt;---   LoadPlan      once the anchor has taken its deliveries; the ferry fetches its load
///     CargoChanged  ---&gt;
/// </code>
/// Bodies are not messages: each end fetches them by hash, which is what lets any peer resume them.
/// </summary>
internal abstract record PeerMessage;

/// <param name="Known">The reports that the sender has, so that only newer ones are sent to it.</param>
internal sealed record Greeting(CatalogStamp Catalog, IReadOnlyList<ReportMark> Known) : PeerMessage;

/// <param name="Visit">The same after a link that dropped and came back, so that one visit closes one epoch.</param>
internal sealed record Arrival(long Visit, string? Group, Vitals? Vitals, ItemSet Cargo) : PeerMessage;

internal sealed record CargoChanged(ItemSet Cargo) : PeerMessage;

internal sealed record Reports(IReadOnlyList<AgedReport> Newer) : PeerMessage;

/// <param name="Route">The anchors that the ferry visits after this one, in order.</param>
/// <param name="Leaving">Whether it is time to give up the cargo that was meant for this anchor.</param>
internal sealed record LoadRequest(Capacity Capacity, IReadOnlyList<string> Route, bool Leaving) : PeerMessage;

/// <param name="Items">What the ferry should have on board, most valuable first.</param>
internal sealed record LoadPlan(IReadOnlyList<int> Items) : PeerMessage;
