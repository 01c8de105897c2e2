using Microsoft.Win32.SafeHandles;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// A folder of complete bodies: <c>HASH</c> holds the bytes and <c>HASH.crc</c> their block checksums. The checksums lie beside
/// the file and not in the database, so a large hit never waits for the database, and a rebuild need not read the bodies.
/// Files with other names are left alone.
/// </summary>
internal sealed class BodyFolder(string folder, Disk disk)
{
    public const string SumsExtension = ".crc";
    public const string PartExtension = ".part";

    private const string NewSumsExtension = ".new";

    /// <summary>Reads a name that the store could have written: a hash in lower case, and the given extension.</summary>
    public static bool TryParseName(string name, string extension, out ContentHash hash) =>
        ContentHash.TryParse(name.AsSpan(0, Math.Max(0, name.Length - extension.Length)), out hash) && name == hash + extension;

    /// <summary>The bodies here. Clears what a crash left, and writes missing checksums for files that hash well.</summary>
    public Dictionary<ContentHash, Body> Scan(BodyLosses losses)
    {
        Disk.Attempt(() => disk.CreateFolder(folder));
        var bodies = new Dictionary<ContentHash, Body>();
        var sumBytes = new Dictionary<ContentHash, long>();
        foreach (var file in Disk.FilesIn(folder))
        {
            if (TryParseName(file.Name, "", out var hash))
            {
                bodies[hash] = new Body(hash, file.Length);
            }
            else if (TryParseName(file.Name, SumsExtension, out hash))
            {
                sumBytes[hash] = file.Length;
            }
            else if (TryParseName(file.Name, PartExtension, out _) || TryParseName(file.Name, NewSumsExtension, out _))
            {
                Disk.Attempt(() => disk.Delete(file.FullName));
            }
        }

        foreach (var orphan in sumBytes.Keys.Where(hash => !bodies.ContainsKey(hash)))
        {
            Disk.Attempt(() => Delete(orphan));
        }

        foreach (var body in bodies.Values.Where(body => sumBytes.GetValueOrDefault(body.Hash, -1) != body.SumBytes).ToList())
        {
            var restored = false;
            Disk.Attempt(() => restored = RestoreSums(body, losses));
            if (!restored)
            {
                bodies.Remove(body.Hash);
            }
        }

        return bodies;
    }

    /// <summary>Opens a body, or reports it and returns null if its files are gone.</summary>
    public Stream? OpenRead(Body body, Action<Body, string> onDamage)
    {
        var path = PathOf(body.Hash);
        SafeFileHandle? file = null;
        try
        {
            file = Disk.OpenRead(path);
            var reader = new BodyReader(body, file, Disk.OpenRead(path + SumsExtension), onDamage);
            file = null;
            return reader;
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException)
        {
            onDamage(body, e.Message);
            return null;
        }
        finally
        {
            file?.Dispose();
        }
    }

    /// <summary>Gives synced files their final names. The checksums go first, so that a body is never without them.</summary>
    public void MoveIn(ContentHash hash, string bytesPath, string sumsPath)
    {
        disk.CreateFolder(folder);
        disk.Move(sumsPath, PathOf(hash) + SumsExtension);
        disk.Move(bytesPath, PathOf(hash));
    }

    /// <summary>Writes a body that is already in memory. Its name is durable after <see cref="Sync"/>.</summary>
    public void Write(Body body, ReadOnlySpan<byte> bytes)
    {
        var (part, sums) = (PathOf(body.Hash) + PartExtension, PathOf(body.Hash) + NewSumsExtension);
        try
        {
            disk.CreateFolder(folder);
            using (var file = disk.Create(part))
            using (var digest = new BodyDigest(body, sums, disk))
            {
                disk.Write(file, bytes, 0);
                disk.Sync(file);
                digest.Append(bytes);
                if (!digest.Finish())
                {
                    throw new ArgumentException("The bytes are not the body's.", nameof(bytes));
                }
            }

            MoveIn(body.Hash, part, sums);
        }
        finally
        {
            Disk.Attempt(() => disk.Delete(part));
            Disk.Attempt(() => disk.Delete(sums));
        }
    }

    public void Sync() => disk.SyncFolder(folder);

    public void Delete(ContentHash hash)
    {
        disk.Delete(PathOf(hash));
        disk.Delete(PathOf(hash) + SumsExtension);
    }

    private string PathOf(ContentHash hash) => Path.Join(folder, hash.ToString());

    private bool RestoreSums(Body body, BodyLosses losses)
    {
        var path = PathOf(body.Hash);
        bool whole;
        using (var digest = new BodyDigest(body, path + NewSumsExtension, disk))
        using (var file = disk.OpenWrite(path))
        {
            digest.Append(file);
            whole = digest.Finish();
        }

        if (whole)
        {
            disk.Move(path + NewSumsExtension, path + SumsExtension);
            return true;
        }

        losses.Report(body.Hash, "its file does not match its name.");
        disk.Delete(path + NewSumsExtension);
        Delete(body.Hash);
        return false;
    }
}
