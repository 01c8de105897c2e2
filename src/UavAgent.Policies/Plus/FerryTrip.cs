using UavAgent.Core.Caching;

namespace UavAgent.Policies.Plus;

/// <summary>The timetable of the ferry that is being loaded, taking the legs of its loop to be equal.</summary>
internal sealed class FerryTrip
{
    private readonly TimeSpan _leg;
    private readonly TimeSpan _leaves;

    public FerryTrip(IAnchorView anchor, FerryLoad load)
    {
        Load = load;
        Arrived = anchor.Traffic.ArrivalOf(load.Ferry) ?? anchor.Now;
        Stay = anchor.Traffic.Stay ?? (anchor.Now - Arrived);
        _leg = (anchor.Traffic.Loop / (load.Route.Count + 1)) ?? Stay;
        _leaves = Arrived + Stay > anchor.Now ? Arrived + Stay : anchor.Now;
    }

    public FerryLoad Load { get; }

    /// <summary>At this anchor.</summary>
    public TimeSpan Arrived { get; }

    public TimeSpan Stay { get; }

    /// <param name="stop">A place in the ferry's route; 0 is the next anchor.</param>
    public TimeSpan ArrivalAt(int stop) => _leaves + TimeSpan.FromTicks((stop + 1) * _leg.Ticks) - Stay;
}
