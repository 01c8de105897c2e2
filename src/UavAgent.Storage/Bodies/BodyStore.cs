using System.Security.Cryptography;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Bodies by hash, wherever they are kept. A damaged one is never read as if whole: <see cref="OpenRead"/> returns null or its
/// stream throws <see cref="IOException"/>, and the body is removed. The catalog can be read here, but not listed or deleted.
/// </summary>
internal sealed class BodyStore(
    BodyIndex index, BodyFolder files, PartialFolder partials, CatalogFolder catalog, Disk disk, HotBodies hot) : IBodyStore
{
    public bool Contains(ContentHash hash) => Find(hash) is not null;

    public IReadOnlyList<(ContentHash Hash, long Size)> List() => [.. index.All.Select(body => (body.Hash, body.Size))];

    public Stream? OpenRead(ContentHash hash) => index.Find(hash) switch
    {
        null => catalog.Find(hash) is { } document ? catalog.OpenRead(document) : null,
        { IsSmall: true } small => AsStream(HotBodies.Find(small) ?? ReadIntoMemory(small)),
        var large => files.OpenRead(large, index.Lose),
    };

    public async ValueTask<IBodyWriter> OpenWriteAsync(ContentHash hash, long bytes, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        await partials.TakeTurnAsync(hash, cancellation);
        try
        {
            return new BodyWriter(new Body(hash, bytes), index, partials, disk, body => Find(body.Hash)?.Size == body.Size);
        }
        catch
        {
            partials.EndTurn(hash);
            throw;
        }
    }

    /// <summary>Removes a complete body. It never fails: what the disk refuses now is done later.</summary>
    public void Delete(ContentHash hash)
    {
        if (index.Find(hash) is { } body)
        {
            index.Remove(body);
        }
    }

    /// <summary>Reads a stored body in full and checks its SHA-256. False if it is absent, or damaged and now removed.</summary>
    public bool Verify(ContentHash hash)
    {
        var body = Find(hash);
        if (body is { IsSmall: true } && body == index.Find(hash))
        {
            return index.ReadSmall(body) is not null;
        }

        using var reader = OpenRead(hash);
        if (body is null || reader is null)
        {
            return false;
        }

        var whole = false;
        Disk.Attempt(() => whole = new ContentHash(SHA256.HashData(reader)) == hash);
        if (!whole)
        {
            index.Lose(body, "its file does not match its name.");
            catalog.Lose(body, "the catalog does not match its hash.");
        }

        return whole;
    }

    private static MemoryStream? AsStream(byte[]? bytes) => bytes is null ? null : new MemoryStream(bytes, writable: false);

    private Body? Find(ContentHash hash) => index.Find(hash) ?? catalog.Find(hash);

    private byte[]? ReadIntoMemory(Body body)
    {
        var bytes = index.ReadSmall(body);
        if (bytes is not null)
        {
            hot.Add(body, bytes);
        }

        return bytes;
    }
}
