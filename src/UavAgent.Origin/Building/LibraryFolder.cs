using System.IO.Enumeration;
using UavAgent.Core;
using UavAgent.Core.Library;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <param name="Id">The path below the library's folder, exactly as the file system spells it.</param>
internal sealed record LibraryFile(string Id, string Path, FileFacts Facts);

/// <summary>
/// Lists the files to publish, and says why it leaves any out. It never leaves the folder, whatever links it holds.
/// </summary>
/// <param name="root">The folder's real path.</param>
/// <param name="excluded">Real paths that belong to the build, not to the library, each with what it is.</param>
internal sealed class LibraryFolder(string root, IReadOnlyDictionary<string, string> excluded, List<string> notes)
{
    // What systems and tools leave in a folder unasked, some of it private. Other names that start with a point are published.
    private static readonly string[] Clutter =
    [
        ".git", ".hg", ".svn", ".ssh", ".env", ".DS_Store", "._*", "__MACOSX", ".Spotlight-V100", ".fseventsd", ".Trash*",
        "Thumbs.db", "desktop.ini", "System Volume Information", "$RECYCLE.BIN", "lost+found", "~$*", ".~lock.*",
    ];

    private readonly List<LibraryFile> _files = [];
    private readonly HashSet<string> _entered = [];

    /// <returns>The files in order of id.</returns>
    /// <exception cref="BadInputException">There are too many.</exception>
    public IReadOnlyList<LibraryFile> Scan(CancellationToken cancellation)
    {
        Enter(root, "", cancellation);
        _files.Sort((a, b) => string.CompareOrdinal(a.Id, b.Id));
        return _files;
    }

    private static bool IsClutter(string name) => Clutter.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, name));

    private void Enter(string folder, string prefix, CancellationToken cancellation)
    {
        _entered.Add(folder);
        foreach (var entry in Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal))
        {
            cancellation.ThrowIfCancellationRequested();
            var id = prefix + Path.GetFileName(entry);
            if (Add(entry, id, cancellation) is { } reason)
            {
                notes.Add($"Left out {Spelling.Quote(id)}: {reason}.");
            }

            if (_files.Count + notes.Count > Catalog.MaxItems)
            {
                throw new BadInputException($"{root}: a library holds at most {Catalog.MaxItems} files. Name a smaller folder.");
            }
        }

        _entered.Remove(folder);
    }

    /// <returns>Why the entry was left out, or null.</returns>
    private string? Add(string entry, string id, CancellationToken cancellation)
    {
        string path;
        try
        {
            path = new FileInfo(entry).LinkTarget is null ? entry : FileFacts.RealPath(entry);
        }
        catch (IOException)
        {
            return "it is a link that leads back to itself";
        }

        if (!FileFacts.IsWithin(path, root))
        {
            return "it is a link that leads outside the folder. Copy the file in to publish it";
        }

        if (IsClutter(Path.GetFileName(entry))
            || (path != entry && path[root.Length..].Split(Path.DirectorySeparatorChar).Any(IsClutter)))
        {
            return "a system or tool keeps it for itself";
        }

        if (excluded.FirstOrDefault(other => FileFacts.IsWithin(path, other.Key)).Value is { } what)
        {
            return $"it is {what}";
        }

        if (Directory.Exists(path))
        {
            var reason = _entered.Contains(path) ? "it is a link to a folder above it"
                : Directory.Exists(Path.Combine(path, OriginLayout.Workspace)) ? "it is an origin from an earlier build"
                : null;
            if (reason is null)
            {
                Enter(path, $"{id}/", cancellation);
            }

            return reason;
        }

        switch (FileFacts.Of(path))
        {
            case { IsRegular: true } facts:
                _files.Add(new LibraryFile(id, path, facts));
                return null;
            case not null:
                return "it is a pipe, socket or device, not a file";
            case null when id.Contains('\uFFFD', StringComparison.Ordinal):
                return "its name is not UTF-8, so no URL could name it. Rename it";
            case null when path != entry:
                return "it is a link to nothing";
            default:
                throw new IOException($"{entry} cannot be examined. Check its folder's permissions, then build again.");
        }
    }
}
