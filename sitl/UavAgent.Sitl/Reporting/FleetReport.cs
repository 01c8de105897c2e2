using UavAgent.Core.Fleet;
using UavAgent.Sitl.Agents;
using UavAgent.Sitl.Users;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Reporting;

/// <param name="Near">An anchor that it is in range of.</param>
/// <param name="UplinkBytes">What crossed its uplink in both directions, headers and catalogs included: the bill.</param>
internal sealed record NodeReport(
    string Name, NodeRole Role, bool IsRunning, AgentAddresses? Addresses, AgentStatus Status, VehicleView Vehicle, string? Near,
    Tally Users, int Waiting, long UplinkBytes, long RadioBytes);

/// <summary>The fleet at one moment. Both ends count a contact, so the totals are the anchors'.</summary>
internal sealed record FleetReport(string Stage, TimeSpan Elapsed, TimeSpan Duration, IReadOnlyList<NodeReport> Nodes)
{
    public IEnumerable<NodeReport> Anchors => Nodes.Where(node => node.Role == NodeRole.Anchor);

    public Tally Users => Nodes.Aggregate(Tally.Empty, (sum, node) => sum.Plus(node.Users));

    public long Contacts => Anchors.Sum(anchor => anchor.Status.Contacts);

    public long FederationRounds => Anchors.Sum(anchor => anchor.Status.FederationRounds);

    public long WantsAnswered => Anchors.Sum(anchor => anchor.Status.WantsAnswered);

    public int HomeItems => Anchors.Sum(anchor => anchor.Status.HomeItems);

    /// <summary>The origin's newest catalog: which one it is, counting from 1, and its version.</summary>
    public (int Edition, long Version) Catalog { get; init; }

    /// <summary>The anchors that hold the alert as the origin has it now.</summary>
    public IReadOnlyList<string> AlertAt =>
        [.. Anchors.Where(node => node.Status.PinnedItems > 0 && node.Status.CatalogVersion == Catalog.Version)
            .Select(node => node.Name)];

    /// <summary>A phrase for each of the things that only some runs show.</summary>
    public IEnumerable<string> Remarks()
    {
        if (WantsAnswered + HomeItems > 0)
        {
            yield return $"wants answered {WantsAnswered}, items at their home {HomeItems}";
        }

        if (AlertAt.Count > 0)
        {
            yield return $"alert {Catalog.Edition} at {string.Join(", ", AlertAt)}";
        }
    }

    public long UplinkBytes => Nodes.Sum(node => node.UplinkBytes);

    public long RadioBytes => Nodes.Sum(node => node.RadioBytes);
}
