using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;

namespace UavAgent.Policies.Baselines;

/// <summary>
/// Least frequently used, with perfect counts: every request is counted, cached or not, and an arriving item displaces only
/// items that were asked for less often. It is the best that one cache can do under steady demand, and it never forgets.
/// </summary>
internal sealed class LfuPolicy(IAnchorView anchor) : CachePolicy(anchor)
{
    private readonly long[] _requests = new long[anchor.Catalog.Count];

    public override void OnRequest(int item, TimeSpan tad) => _requests[item]++;

    public override double Score(int item) => _requests[item];

    public override string Explain(int item) => $"requested {_requests[item]} times";

    public override void Save(ItemWriter writer) => writer.WriteTable(_requests);

    public override void Restore(ItemReader reader) => reader.ReadTable(_requests);
}
