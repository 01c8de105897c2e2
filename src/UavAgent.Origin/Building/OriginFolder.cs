using System.Collections.Concurrent;
using UavAgent.Core;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// An origin while one build writes to it. A file is written in the workspace, synced, then renamed into place, so a web server
/// that shares the folder sees only whole files, whenever the build is stopped.
/// </summary>
internal sealed class OriginFolder : IDisposable
{
    private readonly string _root;
    private readonly string _scratch;
    private readonly FileStream _lock;
    private readonly ConcurrentDictionary<ContentHash, bool> _claimed = new();
    private long _bytesCopied;
    private int _bodiesCopied;

    /// <exception cref="RunFailedException">Another build is using the folder.</exception>
    public OriginFolder(string root, TimeProvider clock)
    {
        _root = root;
        var workspace = Directory.CreateDirectory(Path.Combine(root, OriginLayout.Workspace)).FullName;
        try
        {
            _lock = new FileStream(Path.Combine(workspace, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(Path.Combine(workspace, "lock")))
        {
            throw new RunFailedException(
                $"{root} cannot be locked. If another build is writing to it, wait for that to end.", error);
        }

        _scratch = Directory.CreateDirectory(Path.Combine(workspace, "scratch")).FullName;
        Array.ForEach(Directory.GetFiles(_scratch), File.Delete);
        Journal = new HashJournal(Path.Combine(workspace, "hashes-1"), clock);
    }

    public HashJournal Journal { get; }

    public string CatalogPath => Path.Combine(_root, OriginLayout.Catalog);

    public int BodiesCopied => _bodiesCopied;

    public long BytesCopied => _bytesCopied;

    /// <summary>Makes sure that the file's body is in the origin, and intact. Safe for concurrent use.</summary>
    public ContentHash Store(LibraryFile file, CancellationToken cancellation)
    {
        var hash = Journal.Hash(SourceName(file), file.Path, file.Facts, cancellation);
        var name = OriginLayout.Body(hash);
        var body = Path.Combine(_root, name);
        if (!_claimed.TryAdd(hash, true)
            || (FileFacts.Of(body) is { IsRegular: true } facts && Journal.Hash(name, body, facts, cancellation) == hash))
        {
            return hash;
        }

        Replace(body, target =>
        {
            using var source = new FileStream(file.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            if (Copy.Hashing(source, target, cancellation) != hash)
            {
                throw Copy.Changed(file.Path);
            }
        });
        Journal.Record(name, FileFacts.Of(body) ?? throw Copy.Changed(body), hash);
        Interlocked.Increment(ref _bodiesCopied);
        Interlocked.Add(ref _bytesCopied, file.Facts.Bytes);
        return hash;
    }

    public void Publish(byte[] document)
    {
        // Web servers make validators from whole seconds, so two catalogs must not share one.
        var earliest = File.GetLastWriteTimeUtc(CatalogPath).AddSeconds(1);
        Replace(CatalogPath, target =>
        {
            target.Write(document);
            if (File.GetLastWriteTimeUtc(target.SafeFileHandle) < earliest)
            {
                File.SetLastWriteTimeUtc(target.SafeFileHandle, earliest);
            }
        });
    }

    /// <summary>Deletes the bodies that builds wrote and that are not wanted. Any other file is somebody else's.</summary>
    public int Prune(IReadOnlySet<ContentHash> wanted)
    {
        var unwanted = Bodies().Where(body => !wanted.Contains(body.Hash) && Journal.Knows(body.Name)).ToList();
        unwanted.ForEach(body => File.Delete(Path.Combine(_root, body.Name)));
        return unwanted.Count;
    }

    public void Finish(IEnumerable<LibraryFile> files) =>
        Journal.Compact(files.Select(SourceName).Concat(Bodies().Select(body => body.Name)));

    public void Dispose()
    {
        Journal.Dispose();
        _lock.Dispose();
    }

    private static string SourceName(LibraryFile file) => $"source:{file.Path}";

    private IEnumerable<(string Name, ContentHash Hash)> Bodies()
    {
        var folder = Directory.CreateDirectory(Path.Combine(_root, OriginLayout.Bodies)).FullName;
        var twoLevels = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 1 };
        foreach (var path in Directory.EnumerateFiles(folder, "*", twoLevels))
        {
            var name = Path.GetRelativePath(_root, path).Replace(Path.DirectorySeparatorChar, '/');
            if (OriginLayout.IsBody(name, out var hash))
            {
                yield return (name, hash);
            }
        }
    }

    private void Replace(string path, Action<FileStream> write)
    {
        var draft = Path.Combine(_scratch, Path.GetFileName(path));
        try
        {
            using (var target = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                write(target);
                target.Flush(flushToDisk: true);
            }

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(draft, path, overwrite: true);
        }
        catch
        {
            File.Delete(draft);
            throw;
        }
    }
}
