using System.Globalization;
using Microsoft.Win32.SafeHandles;
using UavAgent.Core;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage;

/// <summary>The layout of a data folder, its format version, and the lock that gives it to one agent.</summary>
internal sealed class DataFolder(string root)
{
    public const int Format = 1;

    // The version is the name of an empty file: it appears at once, and has no content to tear or rot.
    private const string MarkerPrefix = "store-format-";

    public string Root { get; } = Path.GetFullPath(root);

    public string Database => Path.Join(Root, "cache.db");

    public string DamagedDatabase => Path.Join(Root, "cache.damaged.db");

    public string CompactedDatabase => Path.Join(Root, "cache.new.db");

    public string Bodies => Path.Join(Root, "bodies");

    public string Partials => Path.Join(Root, "partials");

    public string Catalog => Path.Join(Root, "catalog");

    public string StateCopy => Path.Join(Root, "state.copy");

    public string NextStateCopy => Path.Join(Root, "state.copy.new");

    public string Probe => Path.Join(Root, "store.probe");

    public static string LogOf(string database) => database + ".wal";

    /// <summary>The folder's format version, or null if it holds no store.</summary>
    public int? ReadFormat() => !Directory.Exists(Root)
        ? null
        : Directory.EnumerateFiles(Root, MarkerPrefix + "*")
            .Select(path => Path.GetFileName(path)[MarkerPrefix.Length..])
            .Max(text => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : (int?)null);

    /// <summary>Makes the folder a store if it is not one. It is ours until the handle closes or the process dies.</summary>
    public SafeFileHandle Claim(IFileSystem files)
    {
        // A newer release, or whoever owns a foreign folder, must find it as they left it: look before the first write.
        var isNew = CheckFormat();
        files.CreateFolder(Root);
        var held = Lock();
        try
        {
            if (isNew)
            {
                files.OpenWrite(Path.Join(Root, MarkerPrefix + Format)).Dispose();
                files.SyncFolder(Root);
            }

            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    private bool CheckFormat()
    {
        string[] databases = [Database, DamagedDatabase, CompactedDatabase];
        string[] ours = [.. databases, .. databases.Select(LogOf), Bodies, Partials, Catalog, StateCopy, NextStateCopy, Probe];
        var taken = ours.FirstOrDefault(Path.Exists);
        return ReadFormat() switch
        {
            > Format and var newer => throw new RunFailedException(
                $"The data folder {Root} has store format {newer}, and this release reads format {Format}. Nothing was changed. "
                + "Run the newer release, or choose another folder with --data."),
            null when taken is not null => throw new RunFailedException(
                $"The data folder {Root} is not a store, and already has '{Path.GetFileName(taken)}', a name that the store "
                + "needs. Nothing was changed. Choose another folder with --data."),
            var format => format is null,
        };
    }

    private SafeFileHandle Lock()
    {
        const int LinuxWouldBlock = 11, MacWouldBlock = 35, WindowsSharingViolation = unchecked((int)0x80070020);
        try
        {
            // Read access is enough for the lock, and works on a read-only disk.
            return File.OpenHandle(Path.Join(Root, "store.lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException e) when (e.HResult is LinuxWouldBlock or MacWouldBlock or WindowsSharingViolation)
        {
            throw new RunFailedException(
                $"The data folder {Root} is in use by another agent. Stop that agent, or choose another folder with --data.", e);
        }
    }
}
