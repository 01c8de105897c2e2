using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Unfinished bodies, one <c>HASH.part</c> each, and whose turn it is to write them. A partial is nothing but the body's first
/// bytes, so its length is the offset to resume from. When the bounds are reached, the one idle for longest goes.
/// </summary>
internal sealed class PartialFolder
{
    private readonly string _folder;
    private readonly Disk _disk;
    private readonly StoreOptions _options;
    private readonly Lock _gate = new();
    private readonly Dictionary<ContentHash, TaskCompletionSource> _turns = [];
    private readonly Dictionary<ContentHash, (long Bytes, long LastUse)> _partials = [];
    private long _uses;
    private long _bytes;

    public PartialFolder(string folder, Disk disk, StoreOptions options)
    {
        (_folder, _disk, _options) = (folder, disk, options);
        Disk.Attempt(() => disk.CreateFolder(folder));

        // File times may be wrong after a clock jump. That costs only the order of eviction.
        foreach (var file in Disk.FilesIn(folder).OrderBy(file => file.LastWriteTimeUtc))
        {
            if (BodyFolder.TryParseName(file.Name, BodyFolder.PartExtension, out var hash))
            {
                Record(hash, file.Length);
            }
            else if (BodyFolder.TryParseName(file.Name, BodyFolder.SumsExtension, out _))
            {
                Disk.Attempt(() => disk.Delete(file.FullName));
            }
        }

        Disk.Attempt(() => MakeRoom(0, 0));
    }

    public long Bytes => Interlocked.Read(ref _bytes);

    public string PathOf(ContentHash hash) => Path.Join(_folder, hash + BodyFolder.PartExtension);

    public string SumsPathOf(ContentHash hash) => Path.Join(_folder, hash + BodyFolder.SumsExtension);

    public async ValueTask TakeTurnAsync(ContentHash hash, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            TaskCompletionSource? other;
            lock (_gate)
            {
                if (!_turns.TryGetValue(hash, out other))
                {
                    _turns.Add(hash, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
                    return;
                }
            }

            await other.Task.WaitAsync(cancellation);
        }
    }

    public void EndTurn(ContentHash hash)
    {
        lock (_gate)
        {
            _turns.Remove(hash, out var turn);
            turn!.SetResult();
        }
    }

    public bool Has(ContentHash hash)
    {
        lock (_gate)
        {
            return _partials.ContainsKey(hash);
        }
    }

    /// <exception cref="IOException">A body of this size could never be finished.</exception>
    public void RequireFits(long size)
    {
        if (size > Math.Max(_options.MaxPartialBytes, Body.MaxSmallBytes))
        {
            throw new IOException(
                $"A body of {ByteSize.Format(size)} exceeds the {ByteSize.Format(_options.MaxPartialBytes)} allowed for "
                + "unfinished transfers. Raise that limit to store it.");
        }
    }

    /// <summary>Accounts for a partial's new length, before it is written.</summary>
    /// <exception cref="IOException">Transfers in progress take all the room.</exception>
    public void Resize(ContentHash hash, long bytes)
    {
        lock (_gate)
        {
            var known = _partials.TryGetValue(hash, out var old);
            if (!known)
            {
                _disk.CreateFolder(_folder);
            }

            MakeRoom(bytes - old.Bytes, known ? 0 : 1);
            Record(hash, bytes);
        }
    }

    public void Remove(ContentHash hash)
    {
        lock (_gate)
        {
            if (_partials.TryGetValue(hash, out var partial))
            {
                _disk.Delete(SumsPathOf(hash));
                _disk.Delete(PathOf(hash));
                _partials.Remove(hash);
                Interlocked.Add(ref _bytes, -partial.Bytes);
            }
        }
    }

    private void Record(ContentHash hash, long bytes)
    {
        Interlocked.Add(ref _bytes, bytes - _partials.GetValueOrDefault(hash).Bytes);
        _partials[hash] = (bytes, ++_uses);
    }

    private void MakeRoom(long bytes, int count)
    {
        while (_bytes + bytes > _options.MaxPartialBytes || _partials.Count + count > _options.MaxPartials)
        {
            var idle = _partials.Where(partial => !_turns.ContainsKey(partial.Key)).ToList();
            if (idle.Count == 0)
            {
                throw new IOException(
                    $"Transfers in progress fill the room for unfinished ones ({_options.MaxPartials} bodies, "
                    + $"{ByteSize.Format(_options.MaxPartialBytes)}). Try again when one has ended.");
            }

            Remove(idle.MinBy(partial => partial.Value.LastUse).Key);
        }
    }
}
