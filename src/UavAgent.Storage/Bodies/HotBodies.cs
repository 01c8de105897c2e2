namespace UavAgent.Storage.Bodies;

/// <summary>
/// Keeps small bodies in memory, so that a hit takes no lock. Eviction is CLOCK: the oldest goes, unless it was hit since it
/// was last considered. A ferry that reads everything once therefore does not flush what the phones keep asking for.
/// </summary>
internal sealed class HotBodies(long capacityBytes)
{
    private const int OverheadBytes = 128;

    private readonly Queue<Body> _queue = new();
    private readonly Lock _gate = new();
    private long _bytes;

    public static byte[]? Find(Body body)
    {
        var bytes = body.Cached;
        if (bytes is not null && !body.WasHit)
        {
            body.WasHit = true;
        }

        return bytes;
    }

    public void Add(Body body, byte[] bytes)
    {
        lock (_gate)
        {
            if (body.Cached is not null)
            {
                return;
            }

            body.Cached = bytes;
            _queue.Enqueue(body);
            _bytes += body.Size + OverheadBytes;
            for (var chances = _queue.Count; _bytes > capacityBytes && _queue.TryDequeue(out var oldest); oldest.WasHit = false)
            {
                if (oldest.WasHit && chances-- > 0)
                {
                    _queue.Enqueue(oldest);
                }
                else
                {
                    oldest.Cached = null;
                    _bytes -= oldest.Size + OverheadBytes;
                }
            }
        }
    }
}
