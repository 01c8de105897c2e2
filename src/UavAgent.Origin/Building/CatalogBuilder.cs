using System.Runtime.ExceptionServices;
using System.Security.Cryptography;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <summary>
/// Turns a folder into an origin. Input is checked before anything is written; bodies go in before the catalog that names them;
/// and the bodies of the catalog before stay, for the nodes that still hold it.
/// <para>
/// Nodes refuse a version that is not higher than theirs, so a counter would strand the fleet once the output folder was lost.
/// The version is therefore the time of the build in Unix milliseconds, or the last version plus one if that is higher.
/// </para>
/// </summary>
internal static class CatalogBuilder
{
    /// <summary>Enough to overlap the waits for the disk, without making a spinning one seek much.</summary>
    private const int FilesAtOnce = 4;

    /// <summary>No build can be older than this program, so a clock that says so has not been set.</summary>
    private static readonly DateTimeOffset EarliestBuild = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    /// <exception cref="BadInputException">A folder, the metadata or the key is wrong. Nothing was published.</exception>
    /// <exception cref="RunFailedException">A file changed during the build, or another build is running.</exception>
    /// <exception cref="IOException">A file cannot be read or written. The next build carries on from there.</exception>
    public static Task<BuildResult> BuildAsync(BuildRequest request, CancellationToken cancellation = default) =>
        Task.Run(() => Build(request, cancellation), cancellation);

    private static BuildResult Build(BuildRequest request, CancellationToken cancellation)
    {
        var (source, output) = CheckFolders(request);
        using var key = request.KeyFile is null ? null : CatalogKey.LoadPrivate(request.KeyFile);
        var revoked = request.KeyFile is null ? null : CatalogKey.RevokedBeside(request.KeyFile);
        List<string> notes = [];
        var files = Scan(request, source, output, notes, cancellation);
        var metadata = request.MetadataFile is null ? [] : Metadata.Read(request.MetadataFile, source, files);

        using var origin = new OriginFolder(output, request.Clock);
        var (previous, sameKey) = ReadPrevious(origin.CatalogPath, key);
        if (request.MetadataFile is null && previous.Items.Any(item => item.Pinned || item.Expires is not null))
        {
            notes.Add(
                "The last catalog had pins or expiry dates, and this one has none. To keep them, build again with --metadata.");
        }

        var now = request.Clock.GetUtcNow();
        if (previous.Stamp.Version == 0 && now < EarliestBuild)
        {
            throw new RunFailedException(
                $"This computer's clock says {now:yyyy-MM-dd}, and a first version is taken from it. Set the clock.");
        }

        var published = DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds());
        var items = DescribeAll(
            files,
            file => Describe(file, origin.Store(file, cancellation), metadata.GetValueOrDefault(file.Id), previous, published),
            request.OnProgress,
            cancellation);

        // A key that was copied without its list must not readmit a stolen node.
        revoked ??= previous.Revoked;
        var changed = !sameKey || !items.SequenceEqual(previous.Items) || !revoked.SequenceEqual(previous.Revoked);
        var catalog = previous;
        if (changed)
        {
            var version = Math.Max(previous.Stamp.Version + 1, now.ToUnixTimeMilliseconds());
            var draft = new Catalog(new CatalogStamp(version, default, 0), items) { Published = published, Revoked = revoked };
            catalog = Publish(origin, draft, key);
        }

        var deleted = changed ? origin.Prune(items.Concat(previous.Items).Select(item => item.Hash).ToHashSet()) : 0;
        origin.Finish(files);
        notes.AddRange(items.Where(item => item.IsExpiredAt(now))
            .Select(item => $"{Spelling.Quote(item.Id)} has expired, so no node will serve it."));
        notes.AddRange(previous.Revoked.Except(revoked).Select(serial => $"Certificate {serial} is no longer revoked."));
        return new BuildResult(catalog, changed, notes)
        {
            Added = items.Count(item => previous.Find(item.Id) is null),
            Updated = items.Count(item => previous.Find(item.Id) is { } old && old != item),
            Withdrawn = previous.Items.Count(item => catalog.Find(item.Id) is null),
            FilesRead = origin.Journal.FilesRead,
            BodiesCopied = origin.BodiesCopied,
            BytesCopied = origin.BytesCopied,
            BodiesDeleted = deleted,
        };
    }

    private static (string Source, string Output) CheckFolders(BuildRequest request)
    {
        if (!Directory.Exists(request.Source))
        {
            throw new BadInputException(
                $"{Spelling.Quote(request.Source)} is not a folder. Name the folder that holds the library's files.");
        }

        if (request.Output.Length == 0 || File.Exists(request.Output))
        {
            throw new BadInputException(
                $"--out {Spelling.Quote(request.Output)} is not a folder. Name a new one, or an earlier build's.");
        }

        var (source, output) = (FileFacts.RealPath(request.Source), FileFacts.RealPath(request.Output));
        if (source == output || FileFacts.IsWithin(source, Path.Combine(output, OriginLayout.Bodies))
            || FileFacts.IsWithin(source, Path.Combine(output, OriginLayout.Workspace)))
        {
            throw new BadInputException(
                $"--out {request.Output} would write among the library's own files. Name another folder.");
        }

        if (Directory.Exists(Path.Combine(source, OriginLayout.Workspace)))
        {
            throw new BadInputException(
                $"{request.Source} is an origin already. Name the folder of files that it was built from.");
        }

        var key = request.KeyFile is null or "" ? null : FileFacts.RealPath(request.KeyFile);
        return key is not null && (FileFacts.IsWithin(key, source) || FileFacts.IsWithin(key, output))
            ? throw new BadInputException(
                $"--key {request.KeyFile} is in a folder that will be public. Keep the key outside DIR and --out.")
            : (source, output);
    }

    private static IReadOnlyList<LibraryFile> Scan(
        BuildRequest request, string source, string output, List<string> notes, CancellationToken cancellation)
    {
        Dictionary<string, string> excluded = FileFacts.IsWithin(output, source) ? new() { [output] = "the output folder" } : [];
        if (File.Exists(request.MetadataFile))
        {
            excluded[FileFacts.RealPath(request.MetadataFile)] = "the metadata file";
        }

        // An empty folder is most often a drive that is not mounted; publishing it would empty every cache in the fleet.
        var files = new LibraryFolder(source, excluded, notes).Scan(cancellation);
        return files.Count > 0
            ? files
            : throw new BadInputException([.. notes.Take(CsvReader.MaxProblems), $"{request.Source} holds no file to publish."]);
    }

    private static (Catalog Catalog, bool SameKey) ReadPrevious(string path, ECDsa? key)
    {
        if (!File.Exists(path))
        {
            return (Catalog.Empty, false);
        }

        try
        {
            var document = new FileInfo(path).Length <= CatalogStamp.MaxBytes ? File.ReadAllBytes(path) : [];
            var catalog = CatalogDocument.Parse(document, trustedKey: null);
            return key is null && CatalogDocument.IsSigned(document)
                ? throw new BadInputException(
                    $"{path} is signed, and its fleet would refuse an unsigned one. Add --key, or use another --out.")
                : (catalog, key is null || CatalogDocument.IsSignedBy(document, key));
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException(
                [$"{path}: {error.Message}", "It was left as it is. Move it away, or use another --out."]);
        }
    }

    private static CatalogItem[] DescribeAll(
        IReadOnlyList<LibraryFile> files,
        Func<LibraryFile, CatalogItem> describe,
        Action<int, int>? onProgress,
        CancellationToken cancellation)
    {
        var items = new CatalogItem[files.Count];
        var options = new ParallelOptions { MaxDegreeOfParallelism = FilesAtOnce, CancellationToken = cancellation };
        var done = 0;
        try
        {
            Parallel.For(0, items.Length, options, index =>
            {
                items[index] = describe(files[index]);
                onProgress?.Invoke(Interlocked.Increment(ref done), items.Length);
            });
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return items;
    }

    private static CatalogItem Describe(
        LibraryFile file, ContentHash hash, Metadata? metadata, Catalog previous, DateTimeOffset now)
    {
        var unchanged = previous.Find(file.Id) is { } old && old.Hash == hash ? old : null;
        var name = Metadata.OneLine(Path.GetFileNameWithoutExtension(file.Id).Replace('_', ' '));
        return new CatalogItem(file.Id, hash, file.Facts.Bytes)
        {
            Title = metadata?.Title ?? (name.Length > 0 ? name : Spelling.Printable(Path.GetFileName(file.Id))),
            Category = metadata?.Category ?? (file.Id.Split('/') is [var top, _, ..] ? Metadata.OneLine(top) : ""),
            ContentType = unchanged?.ContentType ?? ContentTypes.Of(file.Id, file.Path),
            Tad = metadata?.Tad,
            Pinned = metadata?.Pinned ?? false,
            Published = unchanged?.Published ?? now,
            Expires = metadata?.Expires,
        };
    }

    private static Catalog Publish(OriginFolder origin, Catalog draft, ECDsa? key)
    {
        try
        {
            // Reading it back as a node will gives it its stamp, and stops anything unreadable from going out.
            var document = CatalogDocument.Write(draft, key);
            var catalog = CatalogDocument.Parse(document, key);
            origin.Publish(document);
            return catalog;
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{error.Message} Nothing was published.");
        }
    }
}
