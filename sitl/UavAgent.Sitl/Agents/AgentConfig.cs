using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using UavAgent.Core;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Agents;

/// <summary>What one node is connected to.</summary>
/// <param name="Uplink">Its gate to the origin, if it has one.</param>
/// <param name="Radios">Its gate to each anchor.</param>
internal sealed record Wiring(int MavlinkPort, IPEndPoint? Uplink, IReadOnlyDictionary<string, IPEndPoint> Radios);

/// <summary>What a node of the scenario changes in its bundle's configuration: its sizes, and where things are.</summary>
internal static class AgentConfig
{
    private const string AnyPort = "127.0.0.1:0";

    /// <summary>Nothing listens on port 1. A ferry is given its own gate to each anchor instead.</summary>
    private const string NoAddress = "127.0.0.1:1";

    public static JsonObject For(Scenario scenario, FleetLayout layout, Capacity capacity, Wiring wiring)
    {
        var config = new
        {
            data = "data",
            capacity = capacity.CountsItems ? (object)capacity.Amount : FormattableString.Invariant($"{capacity.Amount}B"),
            policy = scenario.Policy,
            tuning = scenario.Tuning.Count > 0 ? scenario.Tuning : null,
            origin = wiring.Uplink is null ? null : $"http://{wiring.Uplink}/",
            listen = AnyPort,
            admin = AnyPort,
            mavlink = $"tcp:127.0.0.1:{wiring.MavlinkPort}",
            missionSpeedup = scenario.Speedup,
            tadSeconds = scenario.Demand.Tad.TotalSeconds,
            catalogRefreshSeconds = scenario.Events.Any(happening => happening.Kind == EventKind.LibraryUpdate) ? 5 : 600,
            stopWithStdin = true,
            peers = new
            {
                listen = AnyPort,
                silenceSeconds = 3,
                addresses = layout.Anchors.ToDictionary(
                    anchor => anchor.Name, anchor => wiring.Radios.GetValueOrDefault(anchor.Name)?.ToString() ?? NoAddress),
            },
        };
        return JsonSerializer.SerializeToNode(config, SitlJson.Options)!.AsObject();
    }
}
