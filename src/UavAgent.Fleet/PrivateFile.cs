using System.Text;

namespace UavAgent.Fleet;

/// <summary>
/// Writes files that only their owner can read from the moment that they exist, and that appear whole or not at all.
/// </summary>
internal static class PrivateFile
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <exception cref="IOException">The file exists.</exception>
    public static void Create(string path, string text) => Write(path, text, overwrite: false, durable: true);

    /// <param name="durable">Waits for the disk, which only a file that cannot be made again is worth.</param>
    public static void Replace(string path, string text, bool durable = false) => Write(path, text, overwrite: true, durable);

    public static void CreateFolder(string path) =>
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(path)
            : Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute);

    private static void Write(string path, string text, bool overwrite, bool durable)
    {
        var (draft, options) = ($"{path}.draft", new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write });
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        CreateFolder(Path.GetDirectoryName(path)!);
        File.Delete(draft);
        using (var file = new FileStream(draft, options))
        {
            file.Write(Encoding.UTF8.GetBytes(text));
            file.Flush(flushToDisk: durable);
        }

        File.Move(draft, path, overwrite);
    }
}
