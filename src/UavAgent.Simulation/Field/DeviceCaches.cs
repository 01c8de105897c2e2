using UavAgent.Core.Anchor;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Field;

/// <summary>
/// CPS2DU's caches on users' devices, which exist only in the simulator and work alike under every policy.
/// 1. A device keeps all that it receives, and evicts what the whole fleet has asked for least.
/// 2. It serves its own user first.
/// 3. It serves another user, through the anchors, if that is fewer hops than to any anchor that holds the item.
/// </summary>
internal sealed class DeviceCaches(SimulatedWorld world, Airspace airspace, DeviceSpec spec, int seed)
{
    private readonly Dice _dice = new(seed, Purpose.Devices);
    private readonly long[] _used = new long[world.Scenario.Anchors.Count * spec.PerAnchor];
    private readonly HashSet<int>[] _held =
        [.. Enumerable.Range(0, world.Scenario.Anchors.Count * spec.PerAnchor).Select(_ => new HashSet<int>())];

    private readonly Dictionary<int, long> _requests = [];
    private readonly Dictionary<ulong, int> _waiting = [];

    public bool TryServe(ulong request, Request wish)
    {
        var (device, item) = ((wish.Anchor * spec.PerAnchor) + _dice.Below(spec.PerAnchor), wish.Item);
        if (world.Anchors[wish.Anchor].Anchor is not { } anchor)
        {
            return false;
        }

        _requests[item] = _requests.GetValueOrDefault(item) + 1;
        if (_held[device].Contains(item))
        {
            Count(wish, Supplier.OwnDevice, Source.Cache, seconds: 0);
        }
        else if (RouteFromDevice(anchor, wish) is { } route)
        {
            Count(wish, Supplier.OtherDevice, Source.Neighbour, airspace.Relay(route, world.Catalog[item].Bytes));
            Keep(device, item);
        }
        else
        {
            _waiting[request] = device;
            return false;
        }

        return true;
    }

    public void Ended(in RequestOutcome outcome)
    {
        if (_waiting.Remove(outcome.Request, out var device) && outcome.Source != Source.Unserved)
        {
            Keep(device, outcome.Item);
        }
    }

    /// <returns>The anchors on the way, ending with the user's own.</returns>
    private int[]? RouteFromDevice(AnchorNode anchor, Request wish)
    {
        var members = anchor.Cluster.Members;
        var hopsToDrone = anchor.Holdings.Contains(wish.Item) ? 0
            : members.FirstOrDefault(member => member.Report.Holdings.Contains(wish.Item))?.Route.Count ?? int.MaxValue;

        // The hop up from the device counts too.
        return members.Where(member => anchor.Cluster.Relays(member.Name)).Select(member => member.Route).Prepend([])
            .TakeWhile(route => route.Count + 1 < hopsToDrone)
            .Select(int[] (route) => [.. route.Reverse().Select(PlaceOf), wish.Anchor])
            .FirstOrDefault(route => route.All(place => world.Anchors[place].IsOnAir)
                && _held.Skip(route[0] * spec.PerAnchor).Take(spec.PerAnchor).Any(held => held.Contains(wish.Item)));
    }

    private int PlaceOf(string anchor) => world.Anchors.First(host => host.Name == anchor).Slot;

    private void Count(Request wish, Supplier supplier, Source source, double seconds)
    {
        var bytes = world.Catalog[wish.Item].Bytes;
        var delay = TimeSpan.FromSeconds(Math.Min(seconds, Scenarios.Limits.TadSeconds));
        world.Ledger.Count(
            wish.Anchor, world.Agenda.Now, bytes, new RequestOutcome(0, wish.Item, source, delay, delay <= wish.Tad));
        airspace.Books.Count(supplier, source, bytes, seconds);
    }

    private void Keep(int device, int item)
    {
        var held = _held[device];
        if (CostOf(item) > spec.Capacity.Amount || held.Contains(item))
        {
            return;
        }

        while (_used[device] + CostOf(item) > spec.Capacity.Amount)
        {
            var least = held.MinBy(one => (_requests[one], one));
            held.Remove(least);
            _used[device] -= CostOf(least);
        }

        held.Add(item);
        _used[device] += CostOf(item);
    }

    private long CostOf(int item) => spec.Capacity.CostOf(world.Catalog[item]);
}
