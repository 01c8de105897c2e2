using System.Buffers;
using System.Security.Cryptography;
using UavAgent.Core;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

internal static class Copy
{
    /// <returns>The hash of exactly what was written.</returns>
    public static ContentHash Hashing(Stream source, Stream target, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var block = MemoryPool<byte>.Shared.Rent(256 << 10);
        for (int read; (read = source.Read(block.Memory.Span)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(block.Memory.Span[..read]);
            target.Write(block.Memory.Span[..read]);
        }

        return new ContentHash(hash.GetHashAndReset());
    }

    public static RunFailedException Changed(string path) =>
        new($"{path} changed while it was being read, so nothing was published. Build again once it is complete.");
}
