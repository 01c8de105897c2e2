using UavAgent.Core.Anchor;
using UavAgent.Core.Cluster;
using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Caching;

/// <summary>Makes an anchor's policy. The anchor calls it once, and anew for each new catalog.</summary>
/// <param name="Name">Stored with the policy's state, which no other policy is ever handed.</param>
internal sealed record PolicyFactory(string Name, Func<IAnchorView, CachePolicy> Create);

/// <summary>
/// Decides what an anchor keeps and what ferries take from it. A policy only scores items: the anchor keeps those with the
/// highest scores that fit, so no policy can break the capacity or lose a request. All it knows is in <see cref="Anchor"/>.
/// </summary>
internal abstract class CachePolicy(IAnchorView anchor)
{
    /// <summary>The score of an item that is not worth keeping even in free space.</summary>
    public const double NotKept = double.NegativeInfinity;

    /// <summary>Whether to copy an item from a ferry, unasked for, when its score would get it kept.</summary>
    public virtual bool FillsFromPeers => false;

    /// <summary>Whether the anchor's report lists the items that requests are waiting for.</summary>
    public virtual bool SharesWants => false;

    /// <summary>
    /// What to fetch unasked for, best first: from the cluster, or else over the uplink. Read at the start and after each epoch.
    /// </summary>
    public virtual IReadOnlyList<int> Prefetch => [];

    /// <summary>A policy that learns in fixed periods gives their length. Ferries then close no epochs.</summary>
    public virtual TimeSpan? EpochLength => null;

    /// <summary>False while the policy leaves caching to the other anchors. It is only shown to the operator.</summary>
    public virtual bool OnDuty => true;

    /// <summary>Whether cached items that score <see cref="NotKept"/> go after an epoch, before their space is needed.</summary>
    public virtual bool DropsUnwanted => false;

    /// <summary>
    /// Read after each request in a cluster, where a model need not wait for a ferry: whether to close the epoch now.
    /// </summary>
    public virtual bool WantsEpoch => false;

    /// <summary>What ferries carry to the other anchors. Read once after each epoch.</summary>
    public virtual ModelTable? ShareModel() => null;

    /// <summary>How many cached items this anchor keeps as their home, for other communities too.</summary>
    public virtual int HomeItems => 0;

    /// <summary>How many times peers' models have been merged into this one.</summary>
    public long FederationRounds { get; set; }

    protected IAnchorView Anchor { get; } = anchor;

    /// <summary>Called for every request, cached or not.</summary>
    public abstract void OnRequest(int item, TimeSpan tad);

    /// <summary>
    /// An arriving item displaces items with strictly lower scores. A cached item's score is read again after a request for it,
    /// after an epoch, and on <see cref="IAnchorView.Rescore"/>; it must not change otherwise.
    /// </summary>
    public abstract double Score(int item);

    /// <summary>Called when a request is served within its deadline without the uplink.</summary>
    public virtual void OnAvailable(int item, Source source)
    {
    }

    /// <summary>Called when a body arrives, just before its score decides whether it is kept.</summary>
    public virtual void OnArrival(int item)
    {
    }

    /// <summary>Called when a ferry has arrived and its reports are in, or when none has come for a long time.</summary>
    public virtual void OnEpoch(Epoch epoch)
    {
    }

    /// <summary>Called by the host now and then. It must not change a score, and positions must not be saved or shared.</summary>
    public virtual void OnAudience(Audience audience)
    {
    }

    /// <summary>Called when a newer report of a member of the cluster has come in.</summary>
    public virtual void OnNeighbourReport(AnchorReport report)
    {
    }

    /// <summary>
    /// The hops by which to bring an item, ending with its holder, or null to leave it. By default, the fewest.
    /// </summary>
    /// <param name="holders">At least one, nearest first.</param>
    public virtual IReadOnlyList<string>? ChooseRoute(int item, IReadOnlyList<Member> holders) => holders[0].Route;

    /// <summary>Called on a replacement anchor when a ferry brings back the last model that its community shared.</summary>
    public virtual void Inherit(ModelTable model)
    {
    }

    /// <summary>
    /// Fills a ferry's load, best first. By default: the highest scores that the next anchor lacks (Algorithm 1).
    /// </summary>
    public virtual void PlanLoad(FerryLoad load) => load.AddBest(load.Candidates(), Score);

    /// <summary>A few words for the operator on why a cached item is here.</summary>
    public abstract string Explain(int item);

    public abstract void Save(ItemWriter writer);

    /// <summary>Reads what <see cref="Save"/> wrote, perhaps under an earlier catalog.</summary>
    public abstract void Restore(ItemReader reader);
}

/// <summary>One learning period, as it closes.</summary>
/// <param name="Number">Counts from 1.</param>
/// <param name="FerryPresent">False when the epoch was closed by the timer.</param>
internal readonly record struct Epoch(long Number, bool FerryPresent, AvailabilityReport Availability);
