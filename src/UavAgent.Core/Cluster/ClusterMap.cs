using UavAgent.Core.Contacts;

namespace UavAgent.Core.Cluster;

/// <summary>Another anchor that this one can reach just now.</summary>
/// <param name="Route">The fewest hops to it, ending with its own name.</param>
internal sealed record Member(string Name, IReadOnlyList<string> Route, AnchorReport Report);

/// <summary>
/// The cluster as one anchor sees it, worked out from its own live links and the links in others' reports:
/// 1. A link between two others counts only while both report it, so a dead anchor's last report misleads no one.
/// 2. A route passes only through anchors that relay. One that is low on battery can still be its end.
/// </summary>
internal sealed class ClusterMap(string self, ReportBoard board)
{
    private readonly SortedSet<string> _neighbours = new(StringComparer.Ordinal);
    private List<Member>? _members;

    /// <summary>The anchors with which this one has a standing link.</summary>
    public IReadOnlyCollection<string> Neighbours => _neighbours;

    /// <summary>Nearest first, and by name among equals. Empty for an anchor on its own.</summary>
    public IReadOnlyList<Member> Members => _members ??= Explore();

    /// <summary>The nearest member whose uplink may be borrowed.</summary>
    public Member? Gateway => Members.FirstOrDefault(member => member.Report.Reach is { SharesUplink: true });

    public void Link(string neighbour, bool isUp)
    {
        _ = isUp ? _neighbours.Add(neighbour) : _neighbours.Remove(neighbour);
        Invalidate();
    }

    /// <summary>A report has changed.</summary>
    public void Invalidate() => _members = null;

    public bool Holds(int item)
    {
        var members = Members;
        for (var next = 0; next < members.Count; next++)
        {
            if (members[next].Report.Holdings.Contains(item))
            {
                return true;
            }
        }

        return false;
    }

    public bool Relays(string anchor) => board.Find(anchor)?.Report.Reach?.Relays == true;

    /// <summary>The confirmed links of any anchor, this one included, for a policy that chooses its own routes.</summary>
    public IEnumerable<string> LinksOf(string anchor) => anchor == self
        ? _neighbours.Where(neighbour => board.Find(neighbour) is not null)
        : Reported(anchor).Where(other => other == self ? _neighbours.Contains(anchor) : Reported(other).Contains(anchor));

    private IReadOnlyList<string> Reported(string anchor) => board.Find(anchor)?.Report.Reach?.Links ?? [];

    private List<Member> Explore()
    {
        var (members, seen) = (new List<Member>(), new HashSet<string> { self });
        Reach(self, []);
        for (var next = 0; next < members.Count; next++)
        {
            if (Relays(members[next].Name))
            {
                Reach(members[next].Name, members[next].Route);
            }
        }

        return [.. members.OrderBy(member => member.Route.Count).ThenBy(member => member.Name, StringComparer.Ordinal)];

        void Reach(string from, IReadOnlyList<string> route) => members.AddRange(
            LinksOf(from).Where(seen.Add).Select(name => new Member(name, [.. route, name], board.Find(name)!.Report)));
    }
}
