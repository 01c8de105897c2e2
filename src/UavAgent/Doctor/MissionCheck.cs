using UavAgent.Core;
using UavAgent.Core.Ferry;
using UavAgent.Core.Fleet;
using UavAgent.Fleet.Bundles;
using UavAgent.Input;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Doctor;

/// <summary>Compares a mission with what the fleet expects of this node, reading it as the agent will in flight.</summary>
internal static class MissionCheck
{
    public const string Name = "mission";

    private const string Upload = $"Upload this node's {BundleFiles.Waypoints} or mission.plan.";
    private const float HeightSlackMetres = 1;

    /// <exception cref="BadInputException">The file cannot be read as a mission.</exception>
    public static Mission Load(string path) => MissionFile.TryParse(TextFile.ReadAll(path), out var mission, out var problem)
        ? mission
        : throw new BadInputException($"{path} {problem}");

    /// <param name="fleet">Null for a lone anchor, which may fly anywhere.</param>
    /// <param name="bundle">The folder that may hold the mission that was planned for this node.</param>
    public static List<Finding> Of(Mission mission, FleetPlan? fleet, string? node, string? bundle)
    {
        var summary = $"{mission.Items.Count} items, {mission.Stops.Count} stops";
        if (fleet is null)
        {
            return [Finding.Pass(Name, $"{summary}. There is no fleet's route to compare it with.")];
        }

        if (mission.Stops.Count == 0)
        {
            return [Finding.Fail(Name, "The mission goes nowhere.", Upload)];
        }

        var ferry = fleet.Ferries.FirstOrDefault(ferry => ferry.Name == node);
        var faults = ferry is null
            ? OfAnchor(mission, fleet.Anchors.Single(anchor => anchor.Name == node), fleet.RadioRangeMetres)
            : OfFerry(mission, fleet, ferry);
        return faults.Concat(OfHeight(mission, bundle))
            .OrElse(Finding.Pass(Name, $"{summary}, {(ferry is null ? "holding over the site" : "on the fleet's route")}."));
    }

    private static IEnumerable<Finding> OfAnchor(Mission mission, AnchorSite site, double rangeMetres)
    {
        var stay = mission.Stops.MaxBy(stop => stop.HoldsForever ? double.MaxValue : stop.HoldSeconds)!;
        var metres = site.Position.MetresTo(new GeoPoint(stay.Latitude, stay.Longitude));
        if (metres > rangeMetres)
        {
            yield return Finding.Fail(
                Name, $"The mission holds {metres:0} m from this anchor's site, where ferries will not find it.", Upload);
        }
        else if (!stay.HoldsForever && stay.HoldSeconds == 0)
        {
            yield return Finding.Warn(Name, "The mission passes the site, but does not loiter there.", Upload);
        }
    }

    private static IEnumerable<Finding> OfFerry(Mission mission, FleetPlan fleet, FerryPlan ferry)
    {
        var itinerary = new Itinerary(fleet, ferry);
        itinerary.FollowMission((mission.Loop?.Stops ?? mission.Stops).Select(stop =>
            (new GeoPoint(stop.Latitude, stop.Longitude), TimeSpan.FromSeconds(Math.Min(stop.HoldSeconds, ushort.MaxValue)))));
        var stops = itinerary.FollowsMission ? itinerary.Stops : [];
        string[] calls = [.. stops.Select(stop => stop.Anchor)];
        if (ferry.Route.Except(calls).ToList() is [_, ..] missed)
        {
            yield return Finding.Fail(Name, $"The mission has no stop in radio range of {string.Join(", ", missed)}.", Upload);
            yield break;
        }

        if (!Enumerable.Range(0, calls.Length).Any(start => calls[start..].Concat(calls[..start]).SequenceEqual(ferry.Route)))
        {
            yield return Finding.Warn(Name,
                $"The mission calls at {string.Join(", ", calls)}, and the fleet's route is {string.Join(", ", ferry.Route)}.",
                Upload);
        }

        if (mission.Loop is null)
        {
            yield return Finding.Warn(
                Name, "The mission flies the route only once.", "End it with a DO_JUMP to its first stop, repeated -1 times.");
        }

        if (stops.Where(stop => stop.Hold == TimeSpan.Zero).Select(stop => stop.Anchor).ToList() is [_, ..] rushed)
        {
            yield return Finding.Warn(Name, $"The mission does not wait at {string.Join(", ", rushed)}, so little will cross.",
                "Loiter at each anchor.");
        }
    }

    /// <summary>Another ferry's mission has the right route, and is the likeliest way for two to end up on one level.</summary>
    private static IEnumerable<Finding> OfHeight(Mission mission, string? bundle)
    {
        var file = bundle is null ? null : Path.Combine(bundle, BundleFiles.Waypoints);
        if (File.Exists(file) && Heights(Load(file)) is [_, ..] planned
            && Heights(mission).Where(height => planned.All(own => Math.Abs(own - height) > HeightSlackMetres))
                .ToList() is [var other, ..])
        {
            yield return Finding.Fail(Name, $"The mission flies at {other:0} m, and this node's level is {planned[0]:0} m.",
                $"{Upload} If the change is meant, and clear of the other vehicles, save it as {file}.");
        }

        // Landings and "stay at this height" are written as 0.
        static List<float> Heights(Mission of) =>
            [.. of.Stops.Select(stop => of.Items[stop.Seq].Altitude).Where(height => height != 0)];
    }
}
