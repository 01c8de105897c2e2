using UavAgent.Sitl.Agents;

namespace UavAgent.Sitl.Reporting;

/// <summary>Puts into words how each anchor's own view of its cluster changes. Anchors that hear no other give no news.</summary>
internal sealed class ClusterDiary
{
    private readonly Dictionary<string, AgentStatus> _known = [];

    public IEnumerable<string> NewsIn(FleetReport report)
    {
        foreach (var anchor in report.Anchors)
        {
            var (name, before, now) = (anchor.Name, _known.GetValueOrDefault(anchor.Name) ?? new AgentStatus(), anchor.Status);
            _known[name] = now;
            if (!now.Cluster.SequenceEqual(before.Cluster))
            {
                var members =
                    now.Cluster.Select(member => $"{member.Name} in {member.Hops} {(member.Hops == 1 ? "hop" : "hops")}");
                yield return $"{name} reaches {string.Join(", ", members.DefaultIfEmpty("no other anchor"))}.";
            }

            if (now.RelayedRequests > 0 && before.RelayedRequests == 0)
            {
                yield return $"{name} has served from a cache two or more hops away.";
            }

            if (now.CacheDuty != before.CacheDuty)
            {
                yield return $"{name} {(now.CacheDuty ? "takes up" : "gives up")} cache duty, "
                    + $"with {anchor.Vehicle.BatteryPercent}% of its battery.";
            }
        }
    }
}
