using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Peering.Tests.Support;

/// <summary>A store whose reads a test can replace, and whose writes it can hold up or fail.</summary>
internal sealed class WatchedStore(IBodyStore inner) : IBodyStore
{
    public Func<ContentHash, Stream> Read { get; init; } = inner.OpenRead;

    public Action<ContentHash> BeforeAppend { get; init; } = _ => { };

    public bool Contains(ContentHash hash) => inner.Contains(hash);

    public Stream OpenRead(ContentHash hash) => Read(hash);

    public void Delete(ContentHash hash) => inner.Delete(hash);

    public async ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation) =>
        new Writer(await inner.OpenWriteAsync(hash, bytes, cancellation), () => BeforeAppend(hash));

    private sealed class Writer(IBodyWriter inner, Action beforeAppend) : IBodyWriter
    {
        public long Written => inner.Written;

        public void Append(ReadOnlySpan<byte> chunk)
        {
            beforeAppend();
            inner.Append(chunk);
        }

        public void Restart() => inner.Restart();

        public bool Commit() => inner.Commit();

        public void Dispose() => inner.Dispose();
    }
}
