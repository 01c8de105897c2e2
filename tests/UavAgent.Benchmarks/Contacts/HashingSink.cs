using System.Security.Cryptography;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Benchmarks.Contacts;

/// <summary>Verifies bodies and keeps none, to measure a contact without a disk.</summary>
internal sealed class HashingSink : IBodyStore
{
    public bool Contains(ContentHash hash) => false;

    public Stream OpenRead(ContentHash hash) => null;

    public ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation) =>
        new(new Writer(hash));

    public void Delete(ContentHash hash)
    {
        // Nothing is kept.
    }

    private sealed class Writer(ContentHash hash) : IBodyWriter
    {
        private readonly IncrementalHash _digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

        public long Written { get; private set; }

        public void Append(ReadOnlySpan<byte> chunk)
        {
            _digest.AppendData(chunk);
            Written += chunk.Length;
        }

        public void Restart()
        {
            _digest.GetHashAndReset();
            Written = 0;
        }

        public bool Commit() => new ContentHash(_digest.GetHashAndReset()) == hash;

        public void Dispose() => _digest.Dispose();
    }
}
