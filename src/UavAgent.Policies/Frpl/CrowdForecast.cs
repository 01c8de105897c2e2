using System.Numerics;
using UavAgent.Core.Caching;

namespace UavAgent.Policies.Frpl;

/// <summary>
/// FRPL's task 1: how many people the anchor will have, ψ = Σ N(i) + N(k) − N⁻(k).
/// 1. K-means groups the latest survey of this cell and the ring of cells around it. Groups of very few are dropped.
/// 2. A group's earlier centroid is that of the previous survey's positions that lie nearest to it.
/// 3. Those outside the cell count if their group's centroid has come nearer (Eq. 5).
/// 4. Those inside are taken to leave if their group is receding, and at that pace they are outside within a period.
/// Without two recent surveys it is the count of clients, the lower bound of Proposition 1. Positions are never saved or shared.
/// </summary>
internal sealed class CrowdForecast(FrplTuning tuning)
{
    private const int SmallestGroup = 3;
    private const int MaxRounds = 20;
    private const float CellsInSight = 3;

    /// <summary>A centroid of coarse positions wanders by this much while its people stand still.</summary>
    private const float JitterMetres = 5;

    /// <summary>In less time, walking cannot be told from jitter.</summary>
    private static readonly TimeSpan LeastGap = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan SurveyLife = TimeSpan.FromMinutes(10);

    private (TimeSpan At, Vector2[] Positions)? _earlier;
    private (TimeSpan At, Vector2[] Positions)? _latest;
    private int _clients;

    public void Observe(Audience audience, TimeSpan now)
    {
        _clients = audience.Clients;
        if (audience.Positions is { } positions && tuning.Clusters > 0 && !(now - _latest?.At < LeastGap))
        {
            (_earlier, _latest) = (_latest, (now, [.. positions.Where(at => at.Length() <= CellsInSight * tuning.CellMetres)]));
        }

        _earlier = now - _earlier?.At > SurveyLife ? null : _earlier;
        _latest = now - _latest?.At > SurveyLife ? null : _latest;
    }

    /// <returns>N(k), the people here now, and ψ.</returns>
    public (int Present, int Expected) Predict()
    {
        var present = Math.Max(_clients, _latest?.Positions.Count(IsInCell) ?? 0);
        if (_earlier is not { } earlier || _latest is not { Positions.Length: > 0 } latest)
        {
            return (present, present);
        }

        var centroids = Centroids(latest.Positions, tuning.Clusters);
        var before = earlier.Positions.ToLookup(at => Nearest(centroids, at));
        var change = 0;
        foreach (var group in latest.Positions.GroupBy(at => Nearest(centroids, at)))
        {
            if (group.Count() >= SmallestGroup && before.Contains(group.Key))
            {
                var (from, to) = (Mean(before[group.Key]), Mean(group));
                var stride = (to - from) * (float)(tuning.Period / (latest.At - earlier.At));
                change += to.Length() < from.Length() - JitterMetres ? group.Count(at => !IsInCell(at))
                    : to.Length() > from.Length() + JitterMetres ? -group.Count(at => IsInCell(at) && !IsInCell(at + stride))
                    : 0;
            }
        }

        return (present, present + change);
    }

    /// <summary>Lloyd's k-means. Each seed is the point farthest from those before it, so no dice are needed.</summary>
    public static Vector2[] Centroids(Vector2[] points, int count)
    {
        List<Vector2> seeds = [points[0]];
        while (seeds.Count < count && points.MaxBy(Gap) is var farthest && Gap(farthest) > 0)
        {
            seeds.Add(farthest);
        }

        Vector2[] centroids = [.. seeds], previous = [];
        for (var round = 0; round < MaxRounds && !centroids.SequenceEqual(previous); round++)
        {
            previous = centroids;
            centroids = [.. points.GroupBy(at => Nearest(previous, at)).Select(Mean)];
        }

        return centroids;

        float Gap(Vector2 point) => seeds.Min(seed => Vector2.DistanceSquared(seed, point));
    }

    private static int Nearest(Vector2[] centroids, Vector2 point)
    {
        var nearest = 0;
        for (var next = 1; next < centroids.Length; next++)
        {
            var isNearer = Vector2.DistanceSquared(centroids[next], point) < Vector2.DistanceSquared(centroids[nearest], point);
            nearest = isNearer ? next : nearest;
        }

        return nearest;
    }

    private static Vector2 Mean(IEnumerable<Vector2> points) => points.Aggregate(Vector2.Add) / points.Count();

    private bool IsInCell(Vector2 position) => position.Length() <= tuning.CellMetres;
}
