using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Hosting;

/// <summary>One attempt to fetch a body, from its start until the node has been told how it ended.</summary>
/// <param name="peer">Null for the uplink.</param>
internal sealed class RunningFetch(CatalogItem item, string? peer, TimeSpan started) : IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();
    private long _bytes;

    public CatalogItem Item => item;

    public string? Peer => peer;

    public TimeSpan Started => started;

    public CancellationToken Cancellation => _cancellation.Token;

    public Task Ended { get; private set; } = Task.CompletedTask;

    /// <summary>The uplink bytes that <see cref="TakeUnbilled"/> has given out.</summary>
    public long Billed { get; private set; }

    /// <summary>For any thread.</summary>
    public void CountBytes(long bytes) => Interlocked.Add(ref _bytes, bytes);

    public long TakeUnbilled()
    {
        var unbilled = Interlocked.Read(ref _bytes) - Billed;
        Billed += unbilled;
        return unbilled;
    }

    /// <summary>The callbacks run elsewhere, so that none runs on the node's thread.</summary>
    public void Cancel() => _ = _cancellation.CancelAsync();

    /// <summary>Fetchers promise not to throw. If one does, the node still gets its one answer.</summary>
    public void WhenEnded(Task<FetchResult> attempt, Action<FetchResult> report) => Ended = attempt.ContinueWith(
        ended => report(ended.IsCompletedSuccessfully
            ? ended.Result
            : new FetchResult(
                FetchOutcome.LinkFailed, Interlocked.Read(ref _bytes), ended.Exception?.GetBaseException().Message)),
        TaskScheduler.Default);

    public void Dispose() => _cancellation.Dispose();
}
