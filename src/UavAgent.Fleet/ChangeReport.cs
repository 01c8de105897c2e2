using UavAgent.Core.Fleet;
using UavAgent.Fleet.Flight;
using UavAgent.Fleet.Members;
using UavAgent.Input;

namespace UavAgent.Fleet;

/// <summary>Tells the operator what a change has made, and what is left for them to do. It sees no key.</summary>
internal static class ChangeReport
{
    public static IEnumerable<string> Of(FleetChange change, FleetFolder folder)
    {
        var fleet = change.After;
        yield return $"Fleet revision {fleet.Revision}, with a bundle for each node in {folder.Nodes}";
        if (change.Plan is { } plan)
        {
            var width = plan.Sorties.Max(sortie => sortie.Node.Name.Length);
            foreach (var sortie in plan.Sorties)
            {
                var node = sortie.Node;
                yield return $"  {node.Name.PadRight(width)}  id {node.Number,-3} {node.Address,-11} "
                    + $"{sortie.HeightMetres,4:0} m  {Task(sortie)}";
            }

            yield return $"Loop: {string.Join(" > ", plan.Loop.Append(plan.Loop[0]).Select(anchor => anchor.Name))}";
            yield return $"Loop length {plan.LoopMetres / 1000:0.00} km, time {plan.LoopSeconds / 60:0.0} min at "
                + $"{fleet.Flight.MetresPerSecond} m/s with {fleet.Flight.HoverSeconds} s at each anchor. "
                + $"Endurance {fleet.Flight.EnduranceSeconds / 60.0:0.#} min.";
            if (fleet.Ferries.Count > 0)
            {
                yield return $"Ferries that take off together reach each anchor every "
                    + $"{plan.LoopSeconds / 60 / fleet.Ferries.Count:0.0} min.";
            }
        }

        foreach (var step in NextSteps(change.Before, fleet, folder))
        {
            yield return step;
        }
    }

    private static string Task(Sortie sortie) => sortie.Node.Site is { } site
        ? $"anchor over {Spelling.Printable(site.Title)}"
        : $"ferry, launched at {sortie.Route[0].Name}"
            + (sortie.WaitSeconds > 0 ? $", where it waits {sortie.WaitSeconds} s" : "");

    private static IEnumerable<string> NextSteps(FleetRegister before, FleetRegister after, FleetFolder folder)
    {
        var publish = $"uav-agent catalog build LIBRARY --out ORIGIN --key {folder.CatalogKeyPath} [--metadata FILE.csv]";
        if (before.Revision == 0)
        {
            yield return $"Back up {folder.Authority}, and put it on no drone. Publish content with: {publish}";
            yield break;
        }

        foreach (var member in after.Members.Skip(before.Members.Count))
        {
            yield return $"Added {member.Name}. " + member.Role switch
            {
                NodeRole.Ferry => "Anchors that are flying accept it at once, by its certificate.",
                NodeRole.Anchor =>
                    "Nodes that are flying do not know it, and no ferry calls there, until each has its new bundle.",
                _ => $"Its certificate and Mosquitto settings are in {folder.BundleOf(member.Name)}.",
            };
        }

        foreach (var member in after.Members.Where(member => member.Revoked).Except(before.Members))
        {
            yield return $"Revoked {member.Name}. Nodes refuse it once they have the next catalog, so publish one now: {publish}";
        }

        yield return after.Revision == before.Revision
            ? "The fleet is as it was."
            : "Existing keys were kept. Install each bundle again, with its mission and parameters, when its vehicle next lands.";
        if (LevelsMoved(before, after))
        {
            yield return "The sites or heights have changed: land all ferries before any flies a new mission.";
        }
    }

    private static bool LevelsMoved(FleetRegister before, FleetRegister after) =>
        before.Ferries.Count > 0
        && (!before.Anchors.SequenceEqual(after.Anchors)
            || before.Flight.AnchorMetres != after.Flight.AnchorMetres
            || before.Flight.SeparationMetres != after.Flight.SeparationMetres);
}
