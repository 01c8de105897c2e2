using Microsoft.Extensions.Logging;
using UavAgent.Core.Library;

namespace UavAgent.Storage.Bodies;

/// <summary>Counts and announces lost bodies. Handlers run on the pool, so they may call the store.</summary>
internal sealed class BodyLosses(ILogger logger)
{
    private long _count;

    public event Action<ContentHash>? Lost;

    public long Count => Interlocked.Read(ref _count);

    public void Report(ContentHash hash, string cause)
    {
        logger.BodyDamaged(hash, cause);
        Report([hash]);
    }

    public void Report(IReadOnlyList<ContentHash> hashes)
    {
        Interlocked.Add(ref _count, hashes.Count);
        if (Lost is { } handlers)
        {
            ThreadPool.QueueUserWorkItem(_ => Announce(handlers, hashes));
        }
    }

    private void Announce(Action<ContentHash> handlers, IReadOnlyList<ContentHash> hashes)
    {
        foreach (var hash in hashes)
        {
            try
            {
                handlers(hash);
            }
            catch (Exception e)
            {
                logger.HandlerFailed(e);
            }
        }
    }
}
