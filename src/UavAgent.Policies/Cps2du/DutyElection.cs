namespace UavAgent.Policies.Cps2du;

/// <summary>One anchor, as its whole cluster knows it.</summary>
/// <param name="Energy">The share of its battery that is left.</param>
/// <param name="Links">Its neighbours, each with the link's capacity.</param>
internal sealed record Candidate(
    string Name, double Energy, bool IsLow, bool HasUplink, bool OnDuty, IReadOnlyList<(string To, double Capacity)> Links);

/// <summary>
/// Which anchors cache (CPS2DU, Eq. 14 to 17 and Algorithm 1). Every anchor works it out from the same reports.
/// 1. Eq. 14 sums an anchor's link capacities, and Eq. 15 its neighbours' sums. Each is divided by the cluster's largest.
/// 2. Hops to the content server, which is the nearest uplink, count against an anchor: from 1 at none to 0 at the most.
/// 3. Eq. 16 weighs those three into a connectivity L, and Eq. 17 is ((α − z) E + β L) / (χ + K_s + K_f).
/// 4. z falls only on anchors whose uplink others need, and the Ks only on those that would have to start a cache.
/// 5. The best N_max are on duty. One that is low on battery comes after all that are not.
/// </summary>
internal static class DutyElection
{
    public static HashSet<string> Elect(IReadOnlyList<Candidate> cluster, DutyWeights weights, int? maxCaches) =>
    [
        .. cluster.Zip(Merits(cluster, weights), (anchor, merit) => (anchor.Name, anchor.IsLow, Merit: merit))
            .OrderBy(one => one.IsLow).ThenByDescending(one => one.Merit).ThenBy(one => one.Name, StringComparer.Ordinal)
            .Take(maxCaches ?? (cluster.Count + 1) / 2).Select(one => one.Name),
    ];

    /// <summary>C_i of Eq. 17, for each anchor in turn.</summary>
    public static double[] Merits(IReadOnlyList<Candidate> cluster, DutyWeights weights)
    {
        var own = cluster.ToDictionary(anchor => anchor.Name, anchor => anchor.Links.Sum(link => link.Capacity));
        var links = Normalised(cluster.Select(anchor => own[anchor.Name]));
        var neighbours = Normalised(cluster.Select(anchor => anchor.Links.Sum(link => own.GetValueOrDefault(link.To))));
        var hops = Normalised(HopsToUplink(cluster));
        var lendsUplinks = cluster.Any(anchor => !anchor.HasUplink);
        return [.. cluster.Select((anchor, at) =>
        {
            var connectivity =
                (weights.Links * links[at]) + (weights.Neighbours * neighbours[at]) + (weights.Hops * (1 - hops[at]));
            var energyWeight = weights.Energy - (anchor.HasUplink && lendsUplinks ? weights.ServerPenalty : 0);
            return ((energyWeight * anchor.Energy) + (weights.Connectivity * connectivity))
                / (1 + (anchor.OnDuty ? 0 : weights.StartCost));
        })];
    }

    private static IEnumerable<double> HopsToUplink(IReadOnlyList<Candidate> cluster)
    {
        var byName = cluster.ToDictionary(anchor => anchor.Name);
        var hops = cluster.Where(anchor => anchor.HasUplink).ToDictionary(anchor => anchor.Name, _ => 0.0);
        var frontier = new Queue<string>(hops.Keys);
        while (frontier.TryDequeue(out var from))
        {
            foreach (var (to, _) in byName[from].Links)
            {
                if (byName.ContainsKey(to) && hops.TryAdd(to, hops[from] + 1))
                {
                    frontier.Enqueue(to);
                }
            }
        }

        return cluster.Select(anchor => hops.GetValueOrDefault(anchor.Name, cluster.Count));
    }

    private static double[] Normalised(IEnumerable<double> figures)
    {
        double[] all = [.. figures];
        var largest = all.Max();
        return Array.ConvertAll(all, figure => largest > 0 ? figure / largest : 0);
    }
}
