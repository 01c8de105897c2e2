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

    public long UplinkBytes => Nodes.Sum(node => node.UplinkBytes);

    public long RadioBytes => Nodes.Sum(node => node.RadioBytes);
}
