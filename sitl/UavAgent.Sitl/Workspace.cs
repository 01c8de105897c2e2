using UavAgent.Core;

namespace UavAgent.Sitl;

/// <summary>
/// The folder that holds a run's origin, data folders and logs. A temporary one is deleted at the end. A run that was killed
/// cannot do that, so each run also deletes the folders whose lock nobody holds.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private const string Prefix = "uav-sitl-";
    private const string LockName = "harness.lock";

    private readonly FileStream? _lock;

    private Workspace(string path, FileStream? held) => (Path, _lock) = (path, held);

    public string Path { get; }

    public string this[string relative] => System.IO.Path.Combine(Path, relative);

    /// <exception cref="BadInputException">The folder holds something already.</exception>
    public static Workspace Kept(string path) =>
        File.Exists(path) || (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())
            ? throw new BadInputException($"--keep: {path} is in use. Name a new or empty folder.")
            : new Workspace(Directory.CreateDirectory(path).FullName, null);

    public static Workspace Temporary(string parent)
    {
        foreach (var abandoned in new DirectoryInfo(parent).EnumerateDirectories($"{Prefix}*").Where(IsAbandoned))
        {
            Delete(abandoned.FullName);
        }

        var path = System.IO.Path.Combine(parent, Prefix + Guid.NewGuid().ToString("N"));
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        var held = Lock(path, FileMode.CreateNew);

        // A lock file is empty until it is held, so that no other run takes this folder for abandoned in between.
        held.SetLength(1);
        return new Workspace(path, held);
    }

    public void Dispose()
    {
        if (_lock is not null)
        {
            _lock.Dispose();
            Delete(Path);
        }
    }

    private static FileStream Lock(string folder, FileMode mode) =>
        new(System.IO.Path.Combine(folder, LockName), mode, FileAccess.Write, FileShare.None);

    private static bool IsAbandoned(DirectoryInfo folder)
    {
        try
        {
            if (folder.LinkTarget is not null || new FileInfo(System.IO.Path.Combine(folder.FullName, LockName)).Length == 0)
            {
                return false;
            }

            Lock(folder.FullName, FileMode.Open).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void Delete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another run is deleting it too.
        }
    }
}
