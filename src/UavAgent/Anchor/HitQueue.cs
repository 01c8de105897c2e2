using System.Collections.Concurrent;
using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Anchor;

/// <summary>
/// Hits on their way to the node, which takes them in batches. If it falls behind, further hits are still counted but teach the
/// policy nothing: serving matters more than learning.
/// </summary>
internal sealed class HitQueue(Action wakeNode)
{
    public const int MaxLength = 16_384;

    private const int Batch = MaxLength / 8;

    private readonly ConcurrentQueue<(string Id, TimeSpan Tad)> _hits = new();
    private int _length;
    private long _overflow;

    public void Add(CatalogItem item, TimeSpan tad)
    {
        var length = Interlocked.Increment(ref _length);
        if (length > MaxLength)
        {
            Interlocked.Decrement(ref _length);
            Interlocked.Increment(ref _overflow);
            return;
        }

        _hits.Enqueue((item.Id, tad));
        if (length == Batch)
        {
            wakeNode();
        }
    }

    /// <returns>Whether there were any.</returns>
    public bool DrainInto(AnchorNode anchor)
    {
        var (taken, unnamed) = (0, Interlocked.Exchange(ref _overflow, 0));
        for (; taken < MaxLength && _hits.TryDequeue(out var hit); taken++)
        {
            if (anchor.Catalog.IndexOf(hit.Id) is >= 0 and var item)
            {
                anchor.Hit(item, hit.Tad);
            }
            else
            {
                unnamed++;
            }
        }

        Interlocked.Add(ref _length, -taken);
        anchor.UnnamedHits(unnamed);
        return taken + unnamed > 0;
    }
}
