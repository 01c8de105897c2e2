using System.Numerics;
using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Field;

/// <summary>
/// Sets the communities of a workload walking. Each stays at an anchor for a random time, walks to one of the two nearest, and
/// takes its tastes along. A request is made by one of its people, at the anchor nearest to that person.
/// </summary>
internal sealed class Crowds : IWorkload
{
    private const int Destinations = 2;

    private readonly IWorkload _atHome;
    private readonly CrowdSpec _spec;
    private readonly Topology _topology;
    private readonly Dice _askers;
    private readonly Crowd[] _crowds;

    public Crowds(IWorkload atHome, CrowdSpec spec, Topology topology, int seed)
    {
        (_atHome, _spec, _topology, _askers) = (atHome, spec, topology, new Dice(seed, Purpose.Crowds));

        // Each has its own dice, so that its walk does not depend on who looks when.
        _crowds = [.. topology.Sites
            .Select((_, home) => new Crowd(this, home, new Dice(_askers.Below(int.MaxValue), Purpose.Crowds)))];
    }

    public Catalog Catalog => _atHome.Catalog;

    public TimeSpan NextAt => _atHome.NextAt;

    public IReadOnlyList<DemandChange> Changes => _atHome.Changes;

    public bool FollowsLaw => false;

    public TrueDemand TruthAt(int anchor) => _atHome.TruthAt(anchor);

    public Request TakeNext()
    {
        var (now, request) = (NextAt, _atHome.TakeNext());
        var crowd = _crowds[request.Anchor];
        return request with { Anchor = _topology.NearestTo(crowd.CentreAt(now) + crowd.Offsets[_askers.Below(_spec.People)]) };
    }

    /// <summary>What each anchor would be told. Time must not go backwards.</summary>
    public Audience[] Survey(TimeSpan now)
    {
        Vector2[] people = [.. _crowds.SelectMany(crowd => crowd.Offsets.Select(offset => crowd.CentreAt(now) + offset))];
        var clients = people.CountBy(_topology.NearestTo).ToDictionary();
        return [.. _topology.Sites.Select((site, place) => new Audience(
            clients.GetValueOrDefault(place),
            _spec.Surveyed ? [.. InSight(site).Select(person => Audience.Coarsen(person - site))] : null))];

        IEnumerable<Vector2> InSight(Vector2 site) => people.Length <= Audience.MaxPositions
            ? people
            : people.OrderBy(person => Vector2.DistanceSquared(person, site)).Take(Audience.MaxPositions);
    }

    private sealed class Crowd
    {
        private readonly Crowds _all;
        private readonly Dice _dice;
        private int _from;
        private int _to;
        private double _leaves;
        private double _arrives;

        public Crowd(Crowds all, int home, Dice dice)
        {
            (_all, _dice, _to) = (all, dice, home);
            Offsets = [.. Enumerable.Range(0, all._spec.People)
                .Select(_ => (float)all._spec.SpreadMetres * new Vector2((float)dice.Normal(), (float)dice.Normal()))];
        }

        /// <summary>Of each person from the centre.</summary>
        public Vector2[] Offsets { get; }

        public Vector2 CentreAt(TimeSpan now)
        {
            var (sites, seconds) = (_all._topology.Sites, now.TotalSeconds);
            while (seconds >= _arrives)
            {
                _from = _to;
                int[] near = [.. Enumerable.Range(0, sites.Length).Where(place => place != _from)
                    .OrderBy(place => Vector2.Distance(sites[place], sites[_from])).Take(Destinations).DefaultIfEmpty(_from)];
                _to = near[_dice.Below(near.Length)];
                _leaves = _arrives + (_all._spec.Stay.TotalSeconds * _dice.Exponential());
                _arrives = _leaves + Math.Max(1, Vector2.Distance(sites[_from], sites[_to]) / _all._spec.MetresPerSecond);
            }

            return Vector2.Lerp(sites[_from], sites[_to], (float)Math.Max(0, (seconds - _leaves) / (_arrives - _leaves)));
        }
    }
}
