using UavAgent.Core.Anchor;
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
/// Neighbours greet each other too, then send Reports whenever they have news, and Ask, Answer and Release to relay an item.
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

/// <summary>Asks a neighbour to bring an item on board, so that it can be fetched from there.</summary>
/// <param name="Route">The hops beyond that neighbour. The last of them holds the item, or has the uplink.</param>
internal sealed record Ask(int Item, IReadOnlyList<string> Route, bool OverUplink) : PeerMessage;

/// <param name="Source">
/// Neighbour or Uplink, when the item is ready and held until a <see cref="Release"/>; else Unserved.
/// </param>
/// <param name="IsOriginFault">The uplink worked, but the origin lacked the body or sent a wrong one.</param>
internal sealed record Answer(int Item, Source Source, bool IsOriginFault = false) : PeerMessage;

/// <summary>The asker has the item, or no longer wants it.</summary>
internal sealed record Release(int Item) : PeerMessage;
