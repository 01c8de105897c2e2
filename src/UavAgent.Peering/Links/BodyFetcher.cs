using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>
/// A link's fetches. Each writes and verifies on a task of its own, so neither the caller nor the connection waits for the
/// disk. A chunk is acknowledged only once it is written.
/// </summary>
/// <param name="send">Queues a Request or a Cancel.</param>
/// <param name="closed">Cancelled when the link closes.</param>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore that is only awaited holds nothing to dispose.")]
internal sealed class BodyFetcher(
    IBodyStore store, PeerCounters counters, ReceiveWindow window, Action<PacketKind, byte[]> send, CancellationToken closed)
{
    /// <summary>Further fetches wait their turn.</summary>
    public const int MaxFetches = 64;

    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<uint, Channel<ReadOnlyMemory<byte>>> _requested = new();
    private readonly SemaphoreSlim _running = new(MaxFetches);

    // A commit blocks its thread until the card has synced. Many at once would starve the pool that also serves phones.
    private readonly SemaphoreSlim _committing = new(2);
    private Task _lastTurn = Task.CompletedTask;
    private uint _nextId;

    public bool IsWaitingForPeer => !_requested.IsEmpty && window.Held == 0;

    public async Task<FetchResult> FetchAsync(ContentHash hash, long size, CancellationToken cancellation)
    {
        var (fetch, previous) = Enqueue(hash, size);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closed);
        try
        {
            await previous.WaitAsync(stop.Token).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            await _running.WaitAsync(stop.Token);
            try
            {
                return await RunAsync(fetch, stop.Token, cancellation);
            }
            finally
            {
                _running.Release();
            }
        }
        catch (OperationCanceledException)
        {
            var outcome = cancellation.IsCancellationRequested ? FetchOutcome.Cancelled : FetchOutcome.LinkFailed;
            return new FetchResult(outcome, fetch.Received);
        }
        catch (Exception failure)
        {
            // Nothing else in here can fail but the store, and what a store throws is its own affair.
            return new FetchResult(FetchOutcome.StoreFailed, fetch.Received, failure.Message);
        }
        finally
        {
            fetch.Turn.TrySetResult();
        }
    }

    /// <summary>Takes a Chunk or an Unavailable.</summary>
    public void Receive(Packet packet)
    {
        var data = packet.Body[Packet.FetchIdBytes..];
        _requested.TryGetValue(packet.FetchId, out var chunks);
        if (packet.Kind == PacketKind.Unavailable)
        {
            if (chunks?.Writer.TryComplete() != true)
            {
                counters.Count(PeerFault.Late);
            }

            return;
        }

        window.Admit(data.Length);
        if (chunks?.Writer.TryWrite(data) != true)
        {
            counters.Count(PeerFault.Late);
            window.Release(data.Length);
        }
    }

    private (Fetch Fetch, Task Previous) Enqueue(ContentHash hash, long size)
    {
        lock (_gate)
        {
            // Two ids, since a fetch may have to ask a second time.
            var (fetch, previous) = (new Fetch(_nextId, hash, size), _lastTurn);
            _nextId += 2;
            _lastTurn = fetch.Turn.Task;
            return (fetch, previous);
        }
    }

    private async Task<FetchResult> RunAsync(Fetch fetch, CancellationToken stop, CancellationToken cancellation)
    {
        for (var id = fetch.Id; ; id++)
        {
            var opening = store.OpenWriteAsync(fetch.Hash, fetch.Size, stop);
            if (!opening.IsCompleted)
            {
                // Another source is writing this body. The fetches behind this one need not wait for that.
                fetch.Turn.TrySetResult();
            }

            using var writer = await opening;
            var resumed = writer.Written > 0;
            var outcome = writer.Written < fetch.Size
                ? await DownloadAsync(fetch, id, writer, stop, cancellation)
                : FetchOutcome.Complete;
            fetch.Turn.TrySetResult();
            if (outcome == FetchOutcome.Missing)
            {
                return new FetchResult(outcome, fetch.Received, "the peer does not have the body");
            }

            if (outcome == FetchOutcome.Complete && await CommitAsync(writer))
            {
                return new FetchResult(outcome, fetch.Received);
            }

            counters.Count(PeerFault.CorruptBody);

            // After a resumption the bad bytes may be an earlier source's, so this peer is asked once for the whole.
            if (!resumed || id != fetch.Id)
            {
                return new FetchResult(FetchOutcome.Corrupt, fetch.Received, "the peer's bytes do not match the hash");
            }
        }
    }

    private async Task<FetchOutcome> DownloadAsync(
        Fetch fetch, uint id, IBodyWriter writer, CancellationToken stop, CancellationToken cancellation)
    {
        // The window bounds all these channels together.
        var chunks = _requested[id] = Channel.CreateUnbounded<ReadOnlyMemory<byte>>(new() { SingleReader = true });
        try
        {
            // Completing the channel, rather than cancelling the read, keeps what arrived before the link closed.
            using var stopping = stop.Register(() => chunks.Writer.TryComplete());
            send(PacketKind.Request, new BodyRequest(id, fetch.Hash, fetch.Size, writer.Written).ToArray());
            fetch.Turn.TrySetResult();
            while (writer.Written < fetch.Size
                && await chunks.Reader.WaitToReadAsync(cancellation)
                && chunks.Reader.TryRead(out var chunk))
            {
                try
                {
                    fetch.Received += chunk.Length;
                    if (chunk.Length > fetch.Size - writer.Written)
                    {
                        writer.Restart();
                        return FetchOutcome.Corrupt;
                    }

                    writer.Append(chunk.Span);
                }
                finally
                {
                    window.Release(chunk.Length);
                }
            }

            if (writer.Written == fetch.Size)
            {
                return FetchOutcome.Complete;
            }

            stop.ThrowIfCancellationRequested();
            return FetchOutcome.Missing;
        }
        finally
        {
            Forget(id, chunks, cancel: writer.Written < fetch.Size);
        }
    }

    private async Task<bool> CommitAsync(IBodyWriter writer)
    {
        await _committing.WaitAsync();
        try
        {
            return writer.Commit();
        }
        finally
        {
            _committing.Release();
        }
    }

    private void Forget(uint id, Channel<ReadOnlyMemory<byte>> chunks, bool cancel)
    {
        _requested.TryRemove(id, out _);
        chunks.Writer.TryComplete();
        if (cancel)
        {
            var body = new byte[Packet.FetchIdBytes];
            BinaryPrimitives.WriteUInt32BigEndian(body, id);
            send(PacketKind.Cancel, body);
        }

        while (chunks.Reader.TryRead(out var unwanted))
        {
            window.Release(unwanted.Length);
        }
    }

    private sealed record Fetch(uint Id, ContentHash Hash, long Size)
    {
        /// <summary>Set once the request is queued, or will not be soon. The next fetch waits for it.</summary>
        public TaskCompletionSource Turn { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Received { get; set; }
    }
}
