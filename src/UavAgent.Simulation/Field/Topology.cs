using System.Numerics;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.Field;

/// <summary>Where the anchors are stationed, in metres east and north, and which of them hear each other.</summary>
internal sealed class Topology
{
    private readonly TopologySpec _spec;

    public Topology(TopologySpec spec, int anchors, int seed)
    {
        _spec = spec;
        var spacing = (float)spec.SpacingMetres;
        var radius = anchors == 1 ? 0 : spacing / (2 * MathF.Sin(MathF.PI / anchors));
        Sites = spec.Shape switch
        {
            Shape.Line => [.. Enumerable.Range(0, anchors).Select(place => new Vector2(place * spacing, 0))],
            Shape.Ring => [.. Enumerable.Range(0, anchors).Select(place => radius * Heading((double)place / anchors))],
            _ => Scatter(anchors, spacing, new Dice(seed, Purpose.Topology)),
        };
    }

    public Vector2[] Sites { get; }

    public bool AreInRange(int one, int other) => Vector2.Distance(Sites[one], Sites[other]) <= _spec.RangeMetres + 0.01;

    public int NearestTo(Vector2 point)
    {
        var nearest = 0;
        for (var place = 1; place < Sites.Length; place++)
        {
            nearest = (Sites[place] - point).LengthSquared() < (Sites[nearest] - point).LengthSquared() ? place : nearest;
        }

        return nearest;
    }

    private static Vector2 Heading(double turns) => new((float)Math.Cos(Math.Tau * turns), (float)Math.Sin(Math.Tau * turns));

    /// <summary>Each stands one spacing from an earlier one and not much nearer to any, so range connects them all.</summary>
    private static Vector2[] Scatter(int anchors, float spacing, Dice dice)
    {
        List<Vector2> sites = [Vector2.Zero];
        while (sites.Count < anchors)
        {
            var site = sites[dice.Below(sites.Count)] + (spacing * Heading(dice.Fraction()));
            if (sites.TrueForAll(other => Vector2.Distance(site, other) >= 0.7f * spacing))
            {
                sites.Add(site);
            }
        }

        return [.. sites];
    }
}
