using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Baselines;

/// <summary>First in, first out: keeps every item that arrives, and evicts the one that came earliest, however popular.</summary>
internal sealed class FifoPolicy(IAnchorView anchor) : CachePolicy(anchor)
{
    private readonly long[] _arrival = new long[anchor.Catalog.Count];
    private long _arrivals;

    public override void OnRequest(int item, TimeSpan tad)
    {
    }

    public override void OnArrival(int item) => _arrival[item] = ++_arrivals;

    public override double Score(int item) => _arrival[item];

    public override string Explain(int item) => $"{_arrivals - _arrival[item]} items have arrived since";

    public override void Save(ItemWriter writer)
    {
        writer.WriteTable(_arrival);
        writer.WriteCount(_arrivals);
    }

    public override void Restore(ItemReader reader)
    {
        reader.ReadTable(_arrival);
        _arrivals = reader.ReadCount();
    }
}
