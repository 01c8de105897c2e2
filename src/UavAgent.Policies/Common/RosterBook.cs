using UavAgent.Core.Caching;
using UavAgent.Core.Library;

namespace UavAgent.Policies.Common;

/// <summary>What selective caching has to know of an item at the ferry's next anchor.</summary>
/// <param name="RequestInterval">The mean seconds between requests for it.</param>
/// <param name="Tad">In seconds.</param>
internal readonly record struct ItemDemand(double RequestInterval, double Tad);

/// <summary>
/// Selective caching (FedMAB, Algorithm 3). A roster is one ferry's load, and the anchor remembers those it has sent:
/// 1. A ferry takes the best roster that no ferry of its group has taken.
/// 2. If even the least popular item of the last roster is asked for within its TAD and between two ferries, that is all.
/// 3. Otherwise it also passes over earlier rosters, for as long as one request could meet both ferries.
/// 4. Space that is still free goes to what was passed over.
/// The book is not saved: after a restart, one roster may be sent twice.
/// </summary>
internal sealed class RosterBook(IAnchorView anchor, Func<int, double> valueOf, Func<int, ItemDemand> demandOf)
{
    private const int MaxDepartures = 64;

    private readonly List<Departure> _departures = [];

    /// <summary>Lines 10 to 13 of the algorithm. All in seconds.</summary>
    public static bool RepeatsRoster(ItemDemand leastPopular, double ferryInterval) =>
        leastPopular.RequestInterval < leastPopular.Tad && leastPopular.RequestInterval < ferryInterval;

    public void Plan(FerryLoad load)
    {
        // A ferry that stays longer than it expected asks again, and the new roster replaces the old.
        var arrived = anchor.Traffic.ArrivalOf(load.Ferry) ?? anchor.Now;
        _departures.RemoveAll(departure => departure.Ferry == load.Ferry && departure.At >= arrived);

        var next = load.Route.Count > 0 ? load.Route[0] : null;
        var taken = Taken(load.Group, _departures.FindAll(departure => departure.Next == next));
        var candidates = load.Candidates();
        load.AddBest(candidates.FindAll(item => !taken.Contains(item)), valueOf);
        if (load.Room > 0)
        {
            load.AddBest(candidates.FindAll(taken.Contains), valueOf);
        }

        if (load.Leaving && load.Items.Count > 0)
        {
            _departures.Add(new Departure(load.Ferry, load.Group, next, anchor.Now, [.. load.Items]));
            _departures.RemoveRange(0, Math.Max(0, _departures.Count - MaxDepartures));
        }
    }

    private ItemSet Taken(string? group, List<Departure> earlier)
    {
        var taken = new ItemSet(anchor.Catalog.Count);
        var stay = anchor.Traffic.Stay?.TotalSeconds ?? 0;
        var interval = anchor.Traffic.Interval?.TotalSeconds ?? double.PositiveInfinity;
        var repeats = earlier.FindLast(departure => !FliesWith(departure)) is { } last
            && RepeatsRoster(last.Items.Select(demandOf).MaxBy(demand => demand.RequestInterval), interval);
        foreach (var departure in earlier)
        {
            var (together, ago) = (FliesWith(departure), (anchor.Now - departure.At).TotalSeconds);
            foreach (var item in departure.Items)
            {
                _ = (together || (!repeats && ago < stay + demandOf(item).Tad)) && taken.Add(item);
            }
        }

        return taken;

        bool FliesWith(Departure departure) =>
            group is not null && departure.Group == group && departure.At >= anchor.Traffic.LastArrival;
    }

    private sealed record Departure(string Ferry, string? Group, string? Next, TimeSpan At, int[] Items);
}
