using UavAgent.Core.Caching;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Baselines;

/// <summary>
/// Random replacement: an arriving item evicts any cached item with equal chance. Its score is the lowest cached score plus an
/// exponential draw. That distribution has no memory, so whatever an item's age, it is as likely as any other to be next.
/// </summary>
internal sealed class RandomPolicy(IAnchorView anchor) : CachePolicy(anchor)
{
    private readonly double[] _scores = new double[anchor.Catalog.Count];
    private readonly ItemHeap _arrived = new(anchor.Catalog.Count);
    private readonly Dice _dice = new(anchor.Settings);

    public override void OnRequest(int item, TimeSpan tad)
    {
    }

    public override void OnArrival(int item)
    {
        while (_arrived.Count > 0 && (!Anchor.Holdings.Contains(_arrived.Least) || Anchor.Catalog[_arrived.Least].Pinned))
        {
            _arrived.Pop();
        }

        _scores[item] = (_arrived.Count > 0 ? _arrived.LeastKey : 0) - Math.Log(1 - _dice.Fraction());
        _arrived.Set(item, _scores[item]);
    }

    public override double Score(int item) => _scores[item];

    public override string Explain(int item) => "kept by chance";

    public override void Save(ItemWriter writer)
    {
        writer.WriteTable(_scores);
        _dice.Save(writer);
    }

    public override void Restore(ItemReader reader)
    {
        reader.ReadTable(_scores);
        _dice.Restore(reader);
        for (var item = 0; item < _scores.Length; item++)
        {
            _arrived.Set(item, _scores[item]);
        }
    }
}
