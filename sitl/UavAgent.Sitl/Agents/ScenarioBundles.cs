using UavAgent.Core.Fleet;
using UavAgent.Fleet;
using UavAgent.Fleet.Members;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Agents;

/// <summary>Makes a scenario's fleet as <c>fleet init</c> does, so every run has mutual TLS and a signed catalog.</summary>
internal static class ScenarioBundles
{
    public static void Write(Scenario scenario, Workspace workspace)
    {
        var layout = new FleetLayout(scenario);
        var anchors = layout.Anchors.Select((anchor, index) => new Member(anchor.Name, NodeRole.Anchor, index + 1)
        {
            Site = new Site(anchor.Name, anchor.Position.Latitude, anchor.Position.Longitude),
        });
        var ferries = layout.Ferries.Select((ferry, index) =>
            new Member(ferry.Name, NodeRole.Ferry, layout.Anchors.Count + index + 1) { Level = index, Group = ferry.Group });
        new FleetFolder(workspace.Path).Change(fleet => fleet with
        {
            Members = [.. anchors, .. ferries],
            Flight = new FlightProfile { RadioRangeMetres = scenario.RadioRangeMetres },
        });
    }

    public static string CatalogKeyIn(Workspace workspace) => new FleetFolder(workspace.Path).CatalogKeyPath;
}
