using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Baselines;

/// <summary>
/// Least recently used: keeps every item that arrives, and evicts the one unused for longest. It suits demand that comes in
/// bursts, and forgets a steady favourite as soon as a cacheful of other items has passed.
/// </summary>
internal sealed class LruPolicy(IAnchorView anchor) : CachePolicy(anchor)
{
    private readonly long[] _lastUse = new long[anchor.Catalog.Count];
    private long _uses;

    public override void OnRequest(int item, TimeSpan tad) => _lastUse[item] = ++_uses;

    public override void OnArrival(int item) => _lastUse[item] = ++_uses;

    public override double Score(int item) => _lastUse[item];

    public override string Explain(int item) => $"last used {_uses - _lastUse[item]} uses ago";

    public override void Save(ItemWriter writer)
    {
        writer.WriteTable(_lastUse);
        writer.WriteCount(_uses);
    }

    public override void Restore(ItemReader reader)
    {
        reader.ReadTable(_lastUse);
        _uses = reader.ReadCount();
    }
}
