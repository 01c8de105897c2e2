namespace UavAgent.Policies.Plus;

/// <summary>
/// What ferries have lately taken from this anchor, and for whom. It is not saved: after a restart, one load may go twice.
/// </summary>
internal sealed class Shipments
{
    private const int LeastToPrune = 1024;

    private readonly Dictionary<string, Dictionary<int, Shipment>> _byDestination = [];
    private int _untilPrune = LeastToPrune;

    /// <summary>Sees the shipments to one stop of a trip.</summary>
    public Lane To(FerryTrip trip, int stop)
    {
        if (!_byDestination.TryGetValue(trip.Load.Route[stop], out var sent))
        {
            _byDestination[trip.Load.Route[stop]] = sent = [];
        }

        return new Lane(sent, trip, trip.ArrivalAt(stop));
    }

    /// <summary>Forgets what left before a time, but only now and then, so that the cost for each shipment is constant.</summary>
    public void Prune(int added, TimeSpan before)
    {
        if ((_untilPrune -= added) > 0)
        {
            return;
        }

        foreach (var sent in _byDestination.Values)
        {
            foreach (var (item, shipment) in sent)
            {
                _ = shipment.Visit < before && sent.Remove(item);
            }
        }

        _untilPrune = Math.Max(LeastToPrune, _byDestination.Values.Sum(sent => sent.Count));
    }

    /// <param name="Visit">When the ferry came to this anchor.</param>
    internal readonly record struct Shipment(string Ferry, TimeSpan Visit, TimeSpan Due);

    internal readonly struct Lane(Dictionary<int, Shipment> sent, FerryTrip trip, TimeSpan due)
    {
        /// <summary>When this trip's ferry arrives.</summary>
        public TimeSpan Due => due;

        /// <summary>When the last ferry that took the item arrives. An earlier plan for this same visit does not count.</summary>
        public TimeSpan? EarlierDue(int item) =>
            sent.TryGetValue(item, out var last) && !(last.Visit == trip.Arrived && last.Ferry == trip.Load.Ferry)
                ? last.Due
                : null;

        public void Add(int item) => sent[item] = new Shipment(trip.Load.Ferry, trip.Arrived, due);
    }
}
