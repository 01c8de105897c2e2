using UavAgent.Core.Caching;

namespace UavAgent.Policies.Plus;

/// <summary>What an item may be expected to do at a ferry's next anchor.</summary>
/// <param name="Rate">Requests a second.</param>
/// <param name="Tad">In seconds.</param>
/// <param name="Worth">Of serving one request, for each unit of the ferry's capacity.</param>
/// <param name="Relief">See <see cref="Homes.Relief"/>.</param>
/// <param name="KeepChance">That the anchor keeps the item once it has it, though it did not hold it at its last report.</param>
internal readonly record struct Prospect(double Rate, double Tad, double Worth, double Relief, double KeepChance);

/// <summary>
/// Loads a ferry with what will serve the most requests for each leg that it takes up space:
/// 1. Wants: requests that are known to be waiting along the route, that the ferry can reach in time, and that no earlier ferry
///    is already answering. If an anchor nearer to them holds the item, it is better loaded there.
/// 2. Guesses: the requests expected at the next anchor, counting only the time that no earlier ferry with the item covers.
///    This is selective caching without rosters: ferries that fly together or close behind each other get different items.
/// </summary>
internal sealed class LoadPlanner(IAnchorView anchor, bool answersWants)
{
    /// <summary>The chance that the nearer anchor has evicted the item since its report.</summary>
    private const double NearerCopyFails = 0.05;

    /// <summary>What a guess is still worth when a want-list could bring the item in time: it is sooner, and surer.</summary>
    private const double GuessBeforeWant = 0.5;

    /// <summary>Keeps the order of popularity where nothing is uncovered, or no stay has been timed yet.</summary>
    private const double LeastSeconds = 0.001;

    private readonly Shipments _shipments = new();
    private readonly Dictionary<int, double> _wanted = [];
    private readonly List<(int Stop, int Item)> _answers = [];

    /// <param name="load">Of a ferry that has somewhere to go.</param>
    public void Plan(FerryLoad load, Func<int, Prospect> prospectOf)
    {
        var trip = new FerryTrip(anchor, load);
        var next = _shipments.To(trip, 0);
        _wanted.Clear();
        _answers.Clear();
        for (var stop = 0; answersWants && stop < load.Route.Count; stop++)
        {
            GatherWants(trip, stop);
        }

        var candidates = load.Candidates();
        if (load.Next?.Report.Holdings is { } heldAtNext)
        {
            candidates.AddRange(_wanted.Keys.Where(heldAtNext.Contains));
        }

        load.AddBest(candidates, item =>
        {
            var prospect = prospectOf(item);
            return prospect.Worth * (_wanted.GetValueOrDefault(item) + Guess(trip, next, item, prospect));
        });
        if (load.Leaving)
        {
            Record(trip);
        }
    }

    private void GatherWants(FerryTrip trip, int stop)
    {
        if (anchor.Reports.Find(trip.Load.Route[stop]) is not { } posting)
        {
            return;
        }

        var lane = _shipments.To(trip, stop);
        var (wants, needed) = (posting.Report.Wants, lane.Due - posting.MadeAt);
        for (var at = 0; at < wants.Count; at++)
        {
            var (item, requests, within) = wants[at];

            // A report made early in the answering ferry's stay may still list what it brought.
            if (within >= needed && trip.Load.CanSupply(item) && !(lane.EarlierDue(item) + (trip.Stay / 2) > posting.MadeAt))
            {
                var share = IsHeldNearer(trip.Load, stop, item) ? NearerCopyFails : 1;
                _wanted[item] = _wanted.GetValueOrDefault(item) + (share * Math.Max(1, requests) / (stop + 1));
                _answers.Add((stop, item));
            }
        }
    }

    private bool IsHeldNearer(FerryLoad load, int stop, int item)
    {
        for (var nearer = 0; nearer < stop; nearer++)
        {
            if (anchor.Reports.Find(load.Route[nearer])?.Report.Holdings.Contains(item) == true)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The requests at the next anchor that only this ferry can serve, and that no want-list has shown.</summary>
    private double Guess(FerryTrip trip, Shipments.Lane next, int item, Prospect prospect)
    {
        var (posting, earlier) = (trip.Load.Next, next.EarlierDue(item));
        if (posting?.Report.Holdings.Contains(item) == true)
        {
            return 0;
        }

        var unreported = (next.Due - posting?.MadeAt)?.TotalSeconds;
        var seconds = trip.Stay.TotalSeconds + (answersWants ? Math.Min(prospect.Tad, unreported ?? prospect.Tad) : prospect.Tad);
        seconds = Math.Max(LeastSeconds, Math.Min(seconds, (next.Due - earlier)?.TotalSeconds ?? seconds));

        // Since its report, the anchor may have got the item from an earlier ferry, or downloaded it for a request.
        var arrived = prospect.KeepChance == 0 ? 0
            : earlier > (posting?.MadeAt ?? TimeSpan.MinValue) ? 1
            : 1 - Math.Exp(-prospect.Rate * Math.Max(0, (unreported ?? 0) - prospect.Tad));
        return prospect.Rate * seconds * (1 - (arrived * prospect.KeepChance)) * (1 - ((1 - GuessBeforeWant) * prospect.Relief));
    }

    private void Record(FerryTrip trip)
    {
        var (load, next) = (trip.Load, _shipments.To(trip, 0));
        foreach (var item in load.Items)
        {
            next.Add(item);
        }

        foreach (var (stop, item) in _answers)
        {
            if (load.Contains(item))
            {
                _shipments.To(trip, stop).Add(item);
            }
        }

        _shipments.Prune(load.Items.Count, before: anchor.Now - (2 * (anchor.Traffic.Loop ?? anchor.Settings.LongestEpoch)));
    }
}
