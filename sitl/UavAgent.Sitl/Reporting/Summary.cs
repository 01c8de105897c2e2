using System.Globalization;
using System.Text;
using System.Text.Json;
using UavAgent.Core;
using UavAgent.Core.Fleet;

namespace UavAgent.Sitl.Reporting;

/// <summary>The result of a run, for people and for scripts.</summary>
/// <param name="Speedup">As measured, which is less than the scenario asks when ArduPilot is short of processor.</param>
internal sealed record Summary(
    string Autopilot, string Scenario, bool Completed, FleetReport Fleet, double Speedup, long CatalogVersion)
{
    private string Policy => Fleet.Nodes[0].Status.Policy;

    public string ToJson()
    {
        var users = Fleet.Users;
        var document = new
        {
            Autopilot,
            users.Requests,
            users.Served,
            users.Corrupt,
            Fleet.Contacts,
            Fleet.FederationRounds,
            Fleet.WantsAnswered,
            Fleet.HomeItems,
            Fleet.AlertAt,
            users.Availability,
            Fleet.UplinkBytes,
            Fleet.RadioBytes,
            users.MeanDelaySeconds,
            UnservedBecause = users.Failures,
            UpdatedBodies = users.Updated,
            Scenario,
            Policy,
            Seconds = Fleet.Elapsed.TotalSeconds,
            Completed,
            Speedup = Math.Round(Speedup, 1),
            CatalogVersion,
            Nodes = Fleet.Nodes.Select(node => new
            {
                node.Name,
                Role = node.Role == NodeRole.Anchor ? "anchor" : "ferry",
                node.Users.Requests,
                node.Users.Served,
                UpdatedBodies = node.Users.Updated,
                node.Status.RelayedRequests,
                CacheDuty = node.Role == NodeRole.Anchor ? node.Status.CacheDuty : (bool?)null,
                node.Status.Contacts,
                node.Status.FederationRounds,
                node.UplinkBytes,
                node.Status.CatalogVersion,
                node.Vehicle.BatteryPercent,
            }),
        };
        return JsonSerializer.Serialize(document, SitlJson.Options);
    }

    public string ToText()
    {
        var (users, culture) = (Fleet.Users, CultureInfo.InvariantCulture);
        var width = Math.Max(6, Fleet.Anchors.Max(anchor => anchor.Name.Length));
        var text = new StringBuilder()
            .AppendLine(culture, $"Scenario {Scenario}, policy {Policy}, {Fleet.Elapsed.TotalSeconds:0} s.")
            .AppendLine(culture, $"Autopilot: {Autopilot}, at {Speedup:0.#} times real time.")
            .AppendLine()
            .Append("Anchor".PadRight(width))
            .AppendLine(" Requests Cache Neighbour Ferry Uplink Unserved Availability Uplink bytes");
        var rows = Fleet.Anchors.Select(node => (node.Name, node.Users, node.UplinkBytes));
        foreach (var (name, tally, bytes) in rows.Append(("All", users, Fleet.UplinkBytes)))
        {
            var (cache, neighbour, ferry, uplink, unserved) = tally.Served;
            text.Append(name.PadRight(width))
                .Append(culture, $" {tally.Requests,8} {cache,5} {neighbour,9} {ferry,5} {uplink,6} {unserved,8}")
                .AppendLine(culture, $" {tally.Availability,12:0.0%} {ByteSize.Format(bytes),12}");
        }

        text.AppendLine()
            .AppendLine("Availability is the share of requests served in time without the uplink.")
            .Append(culture, $"Contacts: {Fleet.Contacts}, moving {ByteSize.Format(Fleet.RadioBytes)}. ")
            .AppendLine(culture, $"Federation rounds: {Fleet.FederationRounds}.")
            .AppendJoin("", Fleet.Remarks().Select(remark => $"{char.ToUpperInvariant(remark[0])}{remark[1..]}.\n"))
            .Append(culture, $"Mean delay: {users.MeanDelaySeconds:0.0} s. Corrupt bodies: {users.Corrupt}.");
        return users.Failures.IsEmpty
            ? text.ToString()
            : $"{text}\nUnserved: {string.Join(", ", users.Failures.Select(failure => $"{failure.Key} ({failure.Value})"))}.";
    }
}
