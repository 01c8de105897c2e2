using System.Collections.Concurrent;
using System.Security.Cryptography;
using UavAgent.Configuration;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Web;

namespace UavAgent.Operations;

/// <summary>
/// A node's record of a field trial. Any thread may add to it, and none ever waits: entries queue without a lock and are written
/// in the background. What the queue or the disk cannot take is dropped, counted, and noted in the journal as a gap.
/// </summary>
/// <param name="files">Null to keep no journal.</param>
internal sealed class Journal(JournalFiles? files, TimeProvider time)
{
    public const int MaxQueued = 32_768;

    private static readonly TimeSpan WriteInterval = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<JournalEntry> _queue = new();
    private readonly long _started = time.GetTimestamp();
    private int _queued;
    private long _written, _dropped, _droppedAndNoted;

    public JournalStatus Status => new(Interlocked.Read(ref _written), Interlocked.Read(ref _dropped));

    /// <summary>Why the last write failed; null if it did not.</summary>
    public string? Problem { get; private set; }

    /// <returns>Zero for no journal.</returns>
    public static long ReadSize(SettingsSection root)
    {
        var bytes = root.Bytes("journalSize", 64_000_000);
        if (bytes is > 0 and < 1_000_000)
        {
            root.Reject("journalSize", "It is too small to be of use. Give at least 1MB, or 0 to keep no journal.");
        }

        return bytes;
    }

    public static Journal For(AgentOptions options, TimeProvider time)
    {
        var loop = options.Fleet?.Ferries.SelectMany(ferry => ferry.Route) ?? [];
        var run = new RunEntry(
            RunEntry.CurrentFormat,
            RandomNumberGenerator.GetHexString(16, lowercase: true),
            options.Name,
            options.Role,
            options.Policy.Name,
            options.Capacity,
            [.. loop.Union(options.Anchor.Anchors)],
            options.Fleet?.Ferries.Count ?? 0)
        {
            DailyUplinkBytes =
                options is { Role: NodeRole.Anchor, Anchor.DailyUplinkBytes: < long.MaxValue and var most } ? most : null,
        };
        var folder = Path.Combine(options.DataFolder, JournalFiles.FolderName);
        return new Journal(options.JournalBytes == 0 ? null : new JournalFiles(folder, options.JournalBytes, run), time);
    }

    /// <param name="ticket">Null for a hit. Half of it is kept: the whole would open the request's page.</param>
    public void Requested(CatalogItem item, TimeSpan tad, ulong? ticket = null) =>
        Add(new RequestEntry(item.Id, item.Bytes, tad.TotalSeconds, (uint?)ticket));

    public void Ended(in RequestOutcome outcome) => Add(new OutcomeEntry(
        (uint)outcome.Request,
        outcome.Source,
        Math.Round(outcome.Delay.TotalSeconds, 3),
        outcome.Available,
        outcome.Refusal == Refusal.None ? null : outcome.Refusal));

    public void Add(JournalEntry entry)
    {
        if (files is null)
        {
            return;
        }

        if (Interlocked.Increment(ref _queued) > MaxQueued)
        {
            Interlocked.Decrement(ref _queued);
            Interlocked.Increment(ref _dropped);
            return;
        }

        _queue.Enqueue(Stamp(entry));
    }

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(WriteInterval, time);
        using var stopping = cancellation.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Write();
        }

        Write();
    }

    /// <summary>Writes what is queued. For one thread at a time.</summary>
    public void Write()
    {
        List<JournalEntry> batch = [];
        while (batch.Count < MaxQueued && _queue.TryDequeue(out var entry))
        {
            batch.Add(entry);
        }

        Interlocked.Add(ref _queued, -batch.Count);
        var (unnoted, done) = (Interlocked.Read(ref _dropped) - _droppedAndNoted, 0);
        try
        {
            if (unnoted > 0)
            {
                files!.Append([Stamp(new GapEntry(unnoted))], 0);
                (_droppedAndNoted, Problem) = (_droppedAndNoted + unnoted, null);
            }

            while (done < batch.Count)
            {
                done += files!.Append(batch, done);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Problem = $"{error.Message.TrimEnd('.')}. Entries are lost until the disk can be written again.";
        }

        Interlocked.Add(ref _written, done);
        Interlocked.Add(ref _dropped, batch.Count - done);
    }

    private JournalEntry Stamp(JournalEntry entry)
    {
        entry.Milliseconds = (long)time.GetElapsedTime(_started).TotalMilliseconds;
        return entry;
    }
}
