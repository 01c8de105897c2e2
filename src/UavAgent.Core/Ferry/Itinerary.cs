using UavAgent.Core.Fleet;

namespace UavAgent.Core.Ferry;

/// <summary>One call on a ferry's loop.</summary>
/// <param name="Hold">How long the mission holds there, or zero if it does not say.</param>
internal readonly record struct Stop(string Anchor, TimeSpan Hold);

/// <summary>
/// Where a ferry is on its loop. The loop is the fleet configuration's until a mission passes the anchors, and then the
/// mission's. Position says which anchor a contact is due with; only the link says whether there is one.
/// </summary>
internal sealed class Itinerary(FleetPlan fleet, FerryPlan ferry)
{
    /// <summary>Radio range is a guess, and a failed attempt costs nothing, so calling starts a little outside it.</summary>
    private const double CallingRange = 1.5;

    private int _last = -1;

    public IReadOnlyList<Stop> Stops { get; private set; } = Configured(ferry);

    public bool FollowsMission { get; private set; }

    /// <summary>Null without a trusted fix.</summary>
    public GeoPoint? Position { get; private set; }

    /// <summary>The nearest anchor, if the ferry's position puts it in radio range.</summary>
    public string? At { get; private set; }

    public string? Next => Stops.Count == 0 ? null : Stops[(_last + 1) % Stops.Count].Anchor;

    /// <summary>
    /// Takes the mission's waypoints in flying order. A mission that passes no anchor leaves the configured loop.
    /// </summary>
    public void FollowMission(IEnumerable<(GeoPoint Position, TimeSpan Hold)> waypoints)
    {
        var stops = new List<Stop>();
        foreach (var (position, hold) in waypoints)
        {
            if (Nearest(position, fleet.RadioRangeMetres) is not { } anchor)
            {
                continue;
            }

            if (stops.Count > 0 && stops[^1].Anchor == anchor)
            {
                stops[^1] = new Stop(anchor, stops[^1].Hold + hold);
            }
            else
            {
                stops.Add(new Stop(anchor, hold));
            }
        }

        if (stops.Count > 1 && stops[^1].Anchor == stops[0].Anchor)
        {
            // The loop closes where it began.
            stops[0] = stops[0].Hold > stops[^1].Hold ? stops[0] : stops[^1];
            stops.RemoveAt(stops.Count - 1);
        }

        FollowsMission = stops.Count > 0;
        Follow(FollowsMission ? stops : Configured(ferry));
    }

    public void Follow(IReadOnlyList<Stop> stops)
    {
        var lastAnchor = _last >= 0 ? Stops[_last].Anchor : null;
        (Stops, _last) = (stops, -1);
        if (lastAnchor is not null)
        {
            Reached(lastAnchor);
        }
    }

    public void Locate(GeoPoint? position)
    {
        Position = position;
        At = position is { } known ? Nearest(known, fleet.RadioRangeMetres) : null;
        if (At is not null)
        {
            Reached(At);
        }
    }

    /// <summary>Moves on to the anchor's next call, which matters on a loop that passes it twice.</summary>
    public void Reached(string anchor)
    {
        for (var ahead = 0; ahead < Stops.Count; ahead++)
        {
            var stop = (Math.Max(_last, 0) + ahead) % Stops.Count;
            if (Stops[stop].Anchor == anchor)
            {
                _last = stop;
                return;
            }
        }
    }

    /// <summary>The anchors worth calling now, likeliest first. Without a fix, that is all of them.</summary>
    public IReadOnlyList<string> AnchorsToCall() => Position is { } position
        ? [.. InRange(position, CallingRange * fleet.RadioRangeMetres)]
        : [.. Ahead().Concat(fleet.Anchors.Select(anchor => anchor.Name)).Distinct()];

    /// <summary>The other anchors of the loop, in the order in which the ferry will reach them.</summary>
    public IReadOnlyList<string> RouteAfter(string anchor) => [.. Ahead().Where(other => other != anchor).Distinct()];

    public TimeSpan HoldAt(string anchor) => _last >= 0 && Stops[_last].Anchor == anchor ? Stops[_last].Hold : TimeSpan.Zero;

    private static Stop[] Configured(FerryPlan ferry) => [.. ferry.Route.Select(anchor => new Stop(anchor, TimeSpan.Zero))];

    private IEnumerable<string> Ahead() =>
        Enumerable.Range(_last + 1, Stops.Count).Select(stop => Stops[stop % Stops.Count].Anchor);

    private string? Nearest(GeoPoint position, double metres) => InRange(position, metres).FirstOrDefault();

    private IEnumerable<string> InRange(GeoPoint position, double metres) =>
        fleet.Anchors.Where(anchor => anchor.Position.MetresTo(position) <= metres)
            .OrderBy(anchor => anchor.Position.MetresTo(position)).Select(anchor => anchor.Name);
}
