using UavAgent.Core;
using UavAgent.Core.Anchor;
using UavAgent.Core.Bodies;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;

namespace UavAgent.Simulation.World;

/// <summary>An anchor's place on the ring, with its uplink. It enters every request's outcome in the world's ledger.</summary>
internal sealed class AnchorHost(SimulatedWorld world, int place, AnchorSettings settings, PolicyFactory policy)
    : NodeHost(world, settings.Name, place, NodeRole.Anchor), IAnchorOutput
{
    private int _outages;

    /// <summary>Null while the drone is lost.</summary>
    public AnchorNode? Anchor => (AnchorNode?)Node;

    public Link Uplink { get; } = new(world.Agenda, world.Scenario.Links.UplinkRate, world.Ledger.CountUplink);

    public static string NameOf(int place) => $"anchor-{place}";

    public override bool Holds(int item) =>
        Anchor is { } anchor && (anchor.Holdings.Contains(item) || anchor.Hold.HoldsLoose(item));

    /// <summary>Fills the cache on the ground, with what the policy would otherwise fetch over the uplink.</summary>
    /// <returns>The bytes on board.</returns>
    public long Preload()
    {
        var anchor = Anchor!;
        foreach (var item in anchor.Policy.Prefetch.ToArray())
        {
            anchor.Adopt(item);
        }

        return anchor.Cache.Bytes;
    }

    public void Request(ulong request, int item, TimeSpan tad)
    {
        if (Enter() is AnchorNode anchor)
        {
            World.Witness?.Requested(this, request, item, tad);
            anchor.Request(request, item, tad);
            Leave(anchor);
        }
        else
        {
            CountUnserved(item, World.Agenda.Now);
        }
    }

    public void Observe(Vitals vitals, Audience? audience)
    {
        if (Enter() is AnchorNode anchor)
        {
            anchor.Vitals = vitals;
            if (audience is not null)
            {
                anchor.Policy.OnAudience(audience);
            }

            Leave(anchor);
        }
    }

    public void Ended(in RequestOutcome outcome)
    {
        World.Witness?.Ended(this, outcome);
        World.Airspace?.Ended(Slot, outcome);
        World.Ledger.Count(Slot, World.Agenda.Now - outcome.Delay, World.Catalog[outcome.Item].Bytes, outcome);
    }

    public override void Fetch(int item, string? peer)
    {
        if (peer is not null)
        {
            base.Fetch(item, peer);
        }
        else if (_outages > 0)
        {
            World.Agenda.Post(this, item, FetchOutcome.LinkFailed, 0);
        }
        else
        {
            Uplink.Fetch(this, source: null, item);
        }
    }

    public override void CancelFetch(int item)
    {
        Uplink.Cancel(this, item);
        base.CancelFetch(item);
    }

    public void LoseUplink()
    {
        _outages++;
        Uplink.Cut(tellNodes: true);
    }

    public void RegainUplink() => _outages--;

    /// <summary>
    /// Bills the downloads under way for what they have used, and counts the requests that still wait as unserved.
    /// </summary>
    public void CloseBooks()
    {
        StopFetching();
        foreach (var request in Anchor?.OpenRequests() ?? [])
        {
            CountUnserved(World.Catalog.IndexOf(request.Item.Id), request.Since);
        }
    }

    protected override Node CreateNode() => new AnchorNode(settings, World.Catalog, policy, this);

    protected override void Abandon() => CloseBooks();

    protected override void StopFetching() => Uplink.Cut(tellNodes: false);

    private void CountUnserved(int item, TimeSpan made) => World.Ledger.Count(
        Slot,
        made,
        World.Catalog[item].Bytes,
        new RequestOutcome(0, item, Source.Unserved, World.Agenda.Now - made, Available: false));
}
