using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace UavAgent.Operations;

/// <summary>
/// A journal on disk: numbered files of JSON lines, of which the oldest are deleted to keep within the size. After a start or a
/// failed write, the file may end in a torn line, so writing goes on with a line break and the run's header.
/// </summary>
internal sealed class JournalFiles(string folder, long maxBytes, RunEntry run)
{
    public const string FolderName = "journal";

    private const string Extension = ".jsonl";
    private const int LargestWrite = 64 * 1024;

    private readonly long _fileBytes = maxBytes / 16;
    private readonly ArrayBufferWriter<byte> _lines = new();

    /// <summary>The file that ends with a whole line of this run, if one does.</summary>
    private string? _path;
    private long _length;

    /// <summary>Oldest first.</summary>
    public static List<FileInfo> List(string folder) =>
        [.. new DirectoryInfo(folder).EnumerateFiles($"*{Extension}").Where(file => NumberOf(file) > 0).OrderBy(NumberOf)];

    /// <returns>How many were written: at least one, and as many as suit one write.</returns>
    /// <exception cref="IOException">The disk is full or cannot be written.</exception>
    public int Append(IReadOnlyList<JournalEntry> entries, int from)
    {
        var path = _length < _fileBytes ? _path : null;
        _path = null;
        _lines.ResetWrittenCount();
        using var json = new Utf8JsonWriter(_lines);
        if (path is null)
        {
            (path, _length) = Choose();
            _lines.Write(_length > 0 ? "\n"u8 : []);
            Add(json, run);
        }

        var next = from;
        do
        {
            Add(json, entries[next++]);
        }
        while (next < entries.Count && _lines.WrittenCount < Math.Min(LargestWrite, _fileBytes - _length));

        // Opened anew each time, so that the folder can be moved away while the agent runs. This write is then lost, and counted.
        using var file = File.OpenHandle(
            path, _length == 0 ? FileMode.OpenOrCreate : FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        RandomAccess.Write(file, _lines.WrittenSpan, _length);
        (_path, _length) = (path, _length + _lines.WrittenCount);
        return next - from;
    }

    private static long NumberOf(FileInfo file) =>
        long.TryParse(file.Name.AsSpan(..^Extension.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : 0;

    private void Add(Utf8JsonWriter json, JournalEntry entry)
    {
        JsonSerializer.Serialize(json, entry, JournalEntry.Json);
        json.Reset();
        _lines.Write("\n"u8);
    }

    /// <summary>The last file if it has room, so that a node that keeps restarting does not push its past out.</summary>
    private (string Path, long Length) Choose()
    {
        Directory.CreateDirectory(folder);
        var files = List(folder);
        var last = files.LastOrDefault();
        var open = last?.Length < _fileBytes ? last : null;

        // A file ends after its size, by up to a line, so room for two is kept free.
        var excess = files.Where(file => file != open).Sum(file => file.Length) + (2 * _fileBytes) - maxBytes;
        foreach (var file in files.TakeWhile(file => excess > 0 && file != open))
        {
            excess -= file.Length;
            file.Delete();
        }

        return open is not null ? (open.FullName, open.Length)
            : (Path.Combine(folder, $"{(last is null ? 0 : NumberOf(last)) + 1:D6}{Extension}"), 0);
    }
}
