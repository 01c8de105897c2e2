using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Origin;

namespace UavAgent.Operations;

/// <summary>
/// Ordinary files, for a lone anchor with no origin. They get a catalog that adds to that of earlier fills, and lists
/// only what fits, since nothing else could ever be fetched. Its versions count from 1, so that any real origin supersedes it.
/// </summary>
/// <param name="notes">Receives what was left out.</param>
internal sealed class PlainFiles(string folder, string? metadataFile, AgentOptions node, List<string> notes, TimeProvider time)
    : IFillSource
{
    /// <summary>An origin's versions are Unix milliseconds.</summary>
    private const long LowestOriginVersion = 1_000_000_000;

    private readonly Dictionary<ContentHash, string> _paths = [];

    public Task<(Catalog Catalog, byte[]? Document)> ReadCatalogAsync(Catalog stored, CancellationToken cancellation)
    {
        if (node.Fleet is not null || node.Origin is not null || node.Security.CatalogKey is not null
            || stored.Stamp.Version >= LowestOriginVersion)
        {
            throw new BadInputException($"{folder} holds plain files, and this node takes its catalog from an origin or a fleet. "
                + "Nothing was changed. Make an origin with `uav-agent catalog build DIR --out ORIGIN`, and fill from that.");
        }

        var items = Choose(stored, cancellation).OrderBy(item => item.Id, StringComparer.Ordinal).ToList();
        if (_paths.Count == 0)
        {
            throw new BadInputException($"{folder} holds no file that fits in {node.Capacity}. Check it, or raise --capacity.");
        }

        if (items.SequenceEqual(stored.Items))
        {
            return Task.FromResult<(Catalog, byte[]?)>((stored, null));
        }

        try
        {
            var stamp = new CatalogStamp(stored.Stamp.Version + 1, default, 0);
            var document = CatalogDocument.Write(new Catalog(stamp, items) { Published = items.Max(item => item.Published) });
            return Task.FromResult<(Catalog, byte[]?)>((CatalogDocument.Parse(document, trustedKey: null), document));
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{folder}: {error.Message} Nothing was changed.");
        }
    }

    public async Task<FetchResult> CopyAsync(CatalogItem item, IBodyStore store, CancellationToken cancellation)
    {
        if (!_paths.TryGetValue(item.Hash, out var path))
        {
            return new FetchResult(FetchOutcome.Missing, 0, "It came from another folder. Fill from that one again.");
        }

        await using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        using var writer = await store.OpenWriteAsync(item.Hash, item.Bytes, cancellation);
        var (buffer, resumedAt) = (new byte[Math.Min(item.Bytes, 1 << 20)], file.Position = writer.Written);
        while (await file.ReadAsync(buffer.AsMemory(0, (int)Math.Min(buffer.Length, item.Bytes - writer.Written)), cancellation)
            is > 0 and var read)
        {
            writer.Append(buffer.AsSpan(0, read));
        }

        return writer.Written == item.Bytes && writer.Commit()
            ? new FetchResult(FetchOutcome.Complete, item.Bytes - resumedAt)
            : new FetchResult(FetchOutcome.Corrupt, 0, "The file changed while it was read. Fill again.");
    }

    public void Dispose() => _paths.Clear();

    private List<CatalogItem> Choose(Catalog stored, CancellationToken cancellation)
    {
        Dictionary<string, string> excluded = new() { [FileFacts.RealPath(node.DataFolder)] = "the node's data folder" };
        if (File.Exists(metadataFile))
        {
            excluded[FileFacts.RealPath(metadataFile)] = "the metadata file";
        }

        var root = FileFacts.RealPath(folder);
        var files = new LibraryFolder(root, excluded, notes).Scan(cancellation).ToDictionary(file => file.Id);
        var metadata = metadataFile is null ? [] : Metadata.Read(metadataFile, root, [.. files.Values]);
        var offered = files.Values.Select(file => Describe(file, metadata.GetValueOrDefault(file.Id)))
            .Concat(stored.Items.Where(item => !files.ContainsKey(item.Id)))
            .OrderByDescending(item => (item.Pinned, stored.Find(item.Id) is not null));
        var (chosen, room) = (new List<CatalogItem>(), node.Capacity.Amount);
        foreach (var item in offered)
        {
            if (node.Capacity.CostOf(item) > room)
            {
                notes.Add($"Left out {Spelling.Quote(item.Id)}: it does not fit in {node.Capacity}.");
                continue;
            }

            room -= node.Capacity.CostOf(item);
            chosen.Add(files.TryGetValue(item.Id, out var file) ? Hashed(item, file, stored.Find(item.Id), cancellation) : item);
        }

        return chosen;
    }

    private static CatalogItem Describe(LibraryFile file, Metadata? metadata) => new(file.Id, default, file.Facts.Bytes)
    {
        Title = metadata?.Title ?? (Metadata.OneLine(Path.GetFileNameWithoutExtension(file.Id).Replace('_', ' ')) is [_, ..] name
            ? name
            : Spelling.Printable(file.Id)),
        Category = metadata?.Category ?? (file.Id.Split('/') is [var top, _, ..] ? Metadata.OneLine(top) : ""),
        Tad = metadata?.Tad,
        Pinned = metadata?.Pinned ?? false,
        Expires = metadata?.Expires,
    };

    private CatalogItem Hashed(CatalogItem item, LibraryFile file, CatalogItem? before, CancellationToken cancellation)
    {
        using var stream = new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        var hash = Copy.Hashing(stream, Stream.Null, cancellation);
        _paths[hash] = file.Path;

        // A Pi's clock may not have been set, and the file's own date is then the better guess.
        var now = (time.GetUtcNow() is { Year: >= 2025 } utc ? utc : file.Facts.Modified).ToUnixTimeSeconds();
        return item with
        {
            Hash = hash,
            ContentType = ContentTypes.Of(file.Id, file.Path),
            Published = before?.Hash == hash ? before.Published : DateTimeOffset.FromUnixTimeSeconds(now),
        };
    }
}
