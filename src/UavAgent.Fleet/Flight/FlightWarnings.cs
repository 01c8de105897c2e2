using UavAgent.Core.Fleet;
using UavAgent.Fleet.Members;

namespace UavAgent.Fleet.Flight;

/// <summary>What a pilot should know of a plan before flying it.</summary>
internal static class FlightWarnings
{
    /// <summary>The usual limit for drones, above the ground.</summary>
    private const double CeilingMetres = 120;

    public static IEnumerable<string> Of(FlightPlan plan, FlightProfile settings)
    {
        List<Sortie> ferries = [.. plan.Sorties.Where(sortie => sortie.Node.Role == NodeRole.Ferry)];
        if (ferries.FindAll(ferry => plan.SecondsForOneLoop(ferry) > settings.EnduranceSeconds) is [_, ..] tired)
        {
            yield return $"One loop, with take-off, wait and landing, takes {Names(tired)} up to "
                + $"{tired.Max(plan.SecondsForOneLoop) / 60:0.0} min, which exceeds the endurance of "
                + $"{settings.EnduranceSeconds / 60.0:0.#} min. "
                + "Split the sites between fleets, or change --speed, --hover or --endurance.";
        }

        if (plan.Sorties.Where(sortie => plan.GreatestHeightOf(sortie) > CeilingMetres).ToList() is [_, ..] high)
        {
            yield return $"{Names(high)} would fly up to {high.Max(plan.GreatestHeightOf):0} m above the ground, "
                + $"and {CeilingMetres} m is the usual limit. Get permission, or lower the sites' altitude or --separation.";
        }

        if (ferries.FindAll(ferry => plan.GreatestGapOf(ferry) > settings.RadioRangeMetres) is [_, ..] deaf)
        {
            yield return $"{Names(deaf)} would pass further above the lowest site than the radio reaches. "
                + "Split the sites by elevation.";
        }

        foreach (var (one, other) in plan.Loop.SelectMany((one, at) => plan.Loop.Skip(at + 1).Select(other => (one, other))))
        {
            if (one.Site!.Position.MetresTo(other.Site!.Position) is < 2 * FlightPlan.StandOffMetres and var metres)
            {
                yield return $"{one.Name} and {other.Name} would hover {metres:0} m apart. "
                    + "Move one, or serve both sites with one anchor.";
            }
        }

        if (ferries.Count > 0 && plan.Loop.Count > 1 && !plan.KnowsElevations)
        {
            yield return "Heights assume level ground. On hills, ferries could meet each other or a slope: "
                + "give every site its height above the sea, in a column called elevation.";
        }
    }

    private static string Names(List<Sortie> sorties) => string.Join(", ", sorties.Select(sortie => sortie.Node.Name));
}
