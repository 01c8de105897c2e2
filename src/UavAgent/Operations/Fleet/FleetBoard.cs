using System.Collections.Concurrent;
using UavAgent.Core.Fleet;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>
/// Merges the latest view of each node into one. A node speaks for its own status; of the sightings of a vehicle, the freshest
/// with a position wins, whoever made it. Whoever posts bounds the number of nodes. Safe for concurrent use.
/// </summary>
/// <param name="plan">The nodes to show even if nothing is heard of them.</param>
internal sealed class FleetBoard(FleetPlan? plan, TimeProvider time)
{
    private readonly ConcurrentDictionary<string, Posted> _views = new();
    private readonly History _history = new();
    private readonly long _started = time.GetTimestamp();

    private TimeSpan Now => time.GetElapsedTime(_started);

    /// <param name="age">How old the view already is.</param>
    /// <param name="silentAfter">The age at which the node counts as silent.</param>
    public void Post(string node, FleetView view, TimeSpan age, TimeSpan silentAfter)
    {
        _views[node] = new Posted(node, view, Now - age, silentAfter);
        _history.Add(Now, [.. _views.Values.Select(posted => posted.Own?.Status).Where(status => status is not null)!]);
    }

    public FleetView Read()
    {
        var (now, planned) = (Now, FleetView.Planned(plan));
        var views = _views.Values.OrderBy(posted => posted.Node, StringComparer.Ordinal).ToList();
        var nodes = planned.Nodes.Concat(views.SelectMany(posted => posted.View.Nodes.Select(node => posted.Age(node, now))))
            .GroupBy(node => node.Name).Select(Merge).OrderBy(node => node.Role).Take(FleetPlan.MaxNodes).ToList();
        var range = planned.RadioRangeMetres ?? views.Max(posted => posted.View.RadioRangeMetres);
        return new FleetView(null, range, nodes) { History = _history.Read(now), Problems = [.. nodes.SelectMany(ProblemsOf)] };
    }

    private static NodeView Merge(IEnumerable<NodeView> accounts)
    {
        var all = accounts.OrderBy(node => node.Status is null).ToList();
        return all[0] with
        {
            Site = all.Select(node => node.Site).FirstOrDefault(site => site is not null),
            Route = all.Select(node => node.Route).FirstOrDefault(route => route.Count > 0, []),
            Seen = all.Select(node => node.Seen).OfType<Sighting>().MinBy(seen => (seen.Position is null, seen.AgeSeconds)),
        };
    }

    private static IEnumerable<FleetProblem> ProblemsOf(NodeView node) =>
        (node.Silent ? ["It has fallen silent. Its figures are the last that were heard."] : node.Status?.Problems ?? [])
        .Select(problem => new FleetProblem(node.Name, problem));

    private sealed record Posted(string Node, FleetView View, TimeSpan MadeAt, TimeSpan SilentAfter)
    {
        public NodeView? Own { get; } = View.Nodes.FirstOrDefault(node => node.Name == Node);

        public NodeView Age(NodeView node, TimeSpan now)
        {
            var (age, isOwn) = (Math.Round((now - MadeAt).TotalSeconds, 1), node.Name == Node);
            return node with
            {
                Seen = node.Seen is { } seen ? seen with { AgeSeconds = seen.AgeSeconds + age } : null,
                Status = isOwn ? node.Status : null,
                StatusAgeSeconds = isOwn ? age : null,
                Silent = isOwn && now - MadeAt > SilentAfter,
            };
        }
    }
}
