using System.Runtime.InteropServices;
using System.Text;

namespace UavAgent.Origin;

/// <summary>What the file system says of a file, without opening it: opening a named pipe would wait for ever.</summary>
/// <param name="Changed">
/// When anything about the file last changed. Unlike <paramref name="Modified"/>, no tool can set it back.
/// </param>
internal readonly record struct FileFacts(bool IsRegular, long Bytes, DateTimeOffset Modified, DateTimeOffset Changed)
{
    private static char Separator => Path.DirectorySeparatorChar;

    /// <summary>Differs after any change of the file's contents.</summary>
    public string Fingerprint => $"{Bytes}:{Modified.UtcTicks}:{Changed.UtcTicks}";

    /// <summary>Follows links. Null if there is no such file.</summary>
    public static FileFacts? Of(string path)
    {
        // .NET shows neither a file's type nor its change time. struct statx has one layout on every Linux architecture.
        const int WorkingFolder = -100, BasicFields = 0x7FF, Mode = 28, Size = 40, ChangeTime = 96, ModifyTime = 112;
        var status = new byte[256];
        if (OperatingSystem.IsLinux() && Statx(WorkingFolder, Encoding.UTF8.GetBytes($"{path}\0"), 0, BasicFields, status) == 0)
        {
            var isRegular = (BitConverter.ToUInt16(status, Mode) & 0xF000) == 0x8000;
            return new FileFacts(isRegular, BitConverter.ToInt64(status, Size), TimeAt(ModifyTime), TimeAt(ChangeTime));
        }

        var file = new FileInfo(path);
        return file.Exists ? new FileFacts(true, file.Length, file.LastWriteTimeUtc, file.LastWriteTimeUtc) : null;

        DateTimeOffset TimeAt(int offset) => DateTimeOffset
            .FromUnixTimeSeconds(Math.Clamp(BitConverter.ToInt64(status, offset), 0, 1L << 36))
            .AddTicks(BitConverter.ToUInt32(status, offset + 8) / TimeSpan.NanosecondsPerTick);
    }

    /// <summary>The full path with every link resolved, as far as it exists.</summary>
    /// <exception cref="IOException">The links form a loop.</exception>
    public static string RealPath(string path)
    {
        var hops = 0;
        return Resolve(Path.Combine(Environment.CurrentDirectory, path));

        string Resolve(string full)
        {
            var real = Path.GetPathRoot(full)!;
            foreach (var name in full[real.Length..].Split([Separator, '/'], StringSplitOptions.RemoveEmptyEntries))
            {
                var next = Path.GetFullPath(Path.Combine(real, name));
                real = new FileInfo(next).LinkTarget is not { } target ? next
                    : ++hops <= 40 ? Resolve(Path.Combine(real, target))
                    : throw new IOException($"The links in {path} form a loop.");
            }

            return real;
        }
    }

    /// <summary>Whether one real path is the other, or lies beneath it.</summary>
    public static bool IsWithin(string path, string folder) =>
        (path + Separator).StartsWith(folder.TrimEnd(Separator) + Separator, StringComparison.Ordinal);

    [DllImport("libc", EntryPoint = "statx")]
    private static extern int Statx(int folder, byte[] path, int flags, uint fields, [Out] byte[] status);
}
