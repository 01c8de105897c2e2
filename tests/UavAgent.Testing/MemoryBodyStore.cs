using System.Collections.Concurrent;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Testing;

/// <summary>A body store with the real one's contract and no disk, for tests of the adapters that use one.</summary>
internal sealed class MemoryBodyStore : IBodyStore
{
    private readonly ConcurrentDictionary<ContentHash, byte[]> _bodies = new();
    private readonly ConcurrentDictionary<ContentHash, (SemaphoreSlim Turn, List<byte> Bytes)> _partials = new();

    public ContentHash Add(byte[] body)
    {
        var hash = ContentHash.Of(body);
        _bodies[hash] = body;
        return hash;
    }

    public byte[] this[ContentHash hash] => _bodies[hash];

    public long PartialBytes(ContentHash hash) => _partials.TryGetValue(hash, out var partial) ? partial.Bytes.Count : 0;

    public bool Contains(ContentHash hash) => _bodies.ContainsKey(hash);

    public Stream OpenRead(ContentHash hash) => _bodies.TryGetValue(hash, out var body) ? new MemoryStream(body, false) : null;

    public void Delete(ContentHash hash) => _bodies.TryRemove(hash, out _);

    public async ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation)
    {
        var (turn, partial) = _partials.GetOrAdd(hash, _ => (new SemaphoreSlim(1), []));
        await turn.WaitAsync(cancellation);
        return new Writer(this, hash, bytes, turn, _bodies.TryGetValue(hash, out var whole) ? [.. whole] : partial);
    }

    private sealed class Writer(MemoryBodyStore store, ContentHash hash, long size, SemaphoreSlim turn, List<byte> bytes)
        : IBodyWriter
    {
        public long Written => bytes.Count;

        public void Append(ReadOnlySpan<byte> chunk)
        {
            if (Written + chunk.Length > size)
            {
                throw new InvalidDataException("The chunk runs past the body's size.");
            }

            bytes.AddRange(chunk);
        }

        public void Restart() => bytes.Clear();

        public bool Commit()
        {
            byte[] body = [.. bytes];
            bytes.Clear();
            return ContentHash.Of(body) == hash && store.Add(body) == hash;
        }

        public void Dispose() => turn.Release();
    }
}
