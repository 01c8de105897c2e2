using System.Numerics;
using UavAgent.Core.Anchor;
using UavAgent.Core.Contacts;
using UavAgent.Core.Fleet;
using UavAgent.Simulation.Demand;
using UavAgent.Simulation.World;

namespace UavAgent.Simulation.Field;

/// <summary>
/// The physical side of one run. At each step:
/// 1. Every anchor drifts by −1, 0 or 1 strides along each axis, within <see cref="TetherStrides"/> of its station.
/// 2. Links between anchors take the rate that their length allows.
/// 3. Flying is charged to the batteries (CPS2DU's Eq. 5). An anchor whose battery is empty is lost for good.
/// 4. Anchors are told their position, their charge and their audience, as their hosts would tell them in the air.
/// </summary>
internal sealed class Airspace
{
    private const float TetherStrides = 10;

    private readonly SimulatedWorld _world;
    private readonly FieldSpec _spec;
    private readonly Topology _topology;
    private readonly Dice _dice;
    private readonly Vector3[] _drift;
    private readonly double[] _joules;
    private readonly bool[] _isExhausted;
    private readonly List<(int One, int Other, Link Link)> _links = [];
    private readonly DeviceCaches? _devices;

    public Airspace(SimulatedWorld world, FieldSpec spec, int seed)
    {
        var anchors = world.Scenario.Anchors.Count;
        (_world, _spec, _dice) = (world, spec, new Dice(seed, Purpose.Drift));
        _topology = new Topology(spec.Topology, anchors, seed);
        (_drift, _isExhausted) = (new Vector3[anchors], new bool[anchors]);
        _joules = [.. Enumerable.Range(0, anchors).Select(FullBattery)];
        _devices = spec.Devices is { } devices ? new DeviceCaches(world, this, devices, seed) : null;
        Books = new FieldBooks(spec);
    }

    public FieldBooks Books { get; }

    public AnchorSettings Equip(int place, AnchorSettings settings) => settings with
    {
        HasUplink = place < _spec.Topology.Uplinks,
        LowBatteryPercent = _spec.Energy?.LowPercent ?? settings.LowBatteryPercent,
    };

    /// <summary>Links the anchors that are in range of each other, beside those that share a cluster anyway.</summary>
    public void Start()
    {
        foreach (var one in _world.Anchors)
        {
            foreach (var other in _world.Anchors.Take(one.Slot))
            {
                var contact = one.Contacts.Find(contact => contact.PeerOf(one) == other)
                    ?? (_topology.AreInRange(one.Slot, other.Slot) ? Contact.Begin(_world, other, one) : null);
                if (contact is not null)
                {
                    contact.Link.Carried = (from, to, bytes) => Charge(from.Slot, to.Slot, bytes);
                    _links.Add((one.Slot, other.Slot, contact.Link));
                }
            }
        }

        Step();
    }

    /// <returns>Whether a user's device served the request, so that the anchor never sees it.</returns>
    public bool TryServe(ulong request, Request wish) => _devices?.TryServe(request, wish) == true;

    /// <summary>The anchor has ended a request, and what it served goes down to the user.</summary>
    public void Ended(int place, in RequestOutcome outcome)
    {
        _devices?.Ended(outcome);
        if (outcome.Source != Source.Unserved)
        {
            var bytes = _world.Catalog[outcome.Item].Bytes;
            var supplier = outcome.Source == Source.Uplink ? Supplier.Server : Supplier.Drone;
            Books.Count(supplier, outcome.Source, bytes, outcome.Delay.TotalSeconds + SendDown(place, bytes));
        }
    }

    /// <summary>Carries a body from a device below the first anchor to one below the last. Returns the seconds taken.</summary>
    public double Relay(IReadOnlyList<int> route, long bytes)
    {
        var seconds = bytes / GroundRate(route[0]);
        for (var hop = 1; hop < route.Count; hop++)
        {
            seconds += bytes / AirRate(route[hop - 1], route[hop]);
            Charge(route[hop - 1], route[hop], bytes);
        }

        return seconds + SendDown(route[^1], bytes);
    }

    private double FullBattery(int place) => _spec.Energy is not { } energy ? 0
        : place < _spec.Topology.Uplinks && _spec.Topology.Uplinks < _drift.Length ? energy.ServerJoules
        : energy.Joules;

    private Vector3 PositionOf(int place) =>
        new Vector3(_topology.Sites[place], (float)_spec.Topology.HeightMetres) + _drift[place];

    private double GroundRate(int place) =>
        _spec.Channels?.GroundBytesPerSecond(Math.Max(1, PositionOf(place).Z)) ?? double.PositiveInfinity;

    private double AirRate(int one, int other) =>
        _spec.Channels?.Radio.BytesPerSecond(Vector3.Distance(PositionOf(one), PositionOf(other)))
        ?? _world.Scenario.Links.PeerRate ?? double.PositiveInfinity;

    private double SendDown(int place, long bytes)
    {
        _joules[place] -= _spec.Energy?.Transfers.ToSend(bytes, GroundRate(place)) ?? 0;
        return bytes / GroundRate(place);
    }

    private void Charge(int from, int to, long bytes)
    {
        if (_spec.Energy?.Transfers is { } transfers)
        {
            _joules[from] -= transfers.ToSend(bytes, AirRate(from, to));
            _joules[to] -= transfers.ToStore(bytes);
        }
    }

    private void Step()
    {
        var (now, step) = (_world.Agenda.Now, _spec.Topology.Step);
        Drift();
        foreach (var (one, other, link) in _spec.Channels is null ? [] : _links)
        {
            link.ChangeRate((long)AirRate(one, other));
        }

        var audiences = (_world.Workload as Crowds)?.Survey(now);
        foreach (var host in _world.Anchors)
        {
            var site = PositionOf(host.Slot);
            var percent = Drain(host, now > TimeSpan.Zero ? step : TimeSpan.Zero);
            host.Observe(new Vitals(default(GeoPoint).Offset(site.Y, site.X), percent), audiences?[host.Slot]);
            if (host.Anchor is { } anchor && _world.Catalog.Count > 0)
            {
                var left = _world.Scenario.Duration - now;
                Books.CountStorage(MeanItemsIn(anchor), left < step ? left : step);
            }
        }

        if (now + step < _world.Scenario.Duration)
        {
            _world.Agenda.At(now + step, Step);
        }
    }

    private double MeanItemsIn(AnchorNode anchor) => anchor.Settings.Capacity.CountsItems
        ? anchor.Cache.Count
        : (double)anchor.Cache.Bytes / _world.Scenario.Contents.Bytes;

    private void Drift()
    {
        var stride = (float)_spec.Topology.DriftMetres;
        var tether = new Vector3(TetherStrides * stride);
        for (var place = 0; place < _drift.Length && stride > 0; place++)
        {
            var move = new Vector3(_dice.Below(3) - 1, _dice.Below(3) - 1, _dice.Below(3) - 1);
            _drift[place] = Vector3.Clamp(_drift[place] + (stride * move), -tether, tether);
        }
    }

    /// <returns>The charge that is left, in per cent, or null if energy is not modelled.</returns>
    private int? Drain(AnchorHost host, TimeSpan flown)
    {
        if (_spec.Energy is not { } energy)
        {
            return null;
        }

        _joules[host.Slot] -= energy.FlyWatts * flown.TotalSeconds;
        if (_joules[host.Slot] <= 0 && !_isExhausted[host.Slot])
        {
            _isExhausted[host.Slot] = true;
            Books.FirstExhaustion ??= _world.Agenda.Now;
            host.Lose();
        }

        return (int)Math.Ceiling(100 * Math.Max(0, _joules[host.Slot]) / FullBattery(host.Slot));
    }
}
