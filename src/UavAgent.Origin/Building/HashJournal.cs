using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// Remembers the hash of each file that a build has read or written, so that the next build, or the rest of an interrupted one,
/// reads only what has changed. A line is "NAME-HASH FINGERPRINT CONTENT-HASH". Losing any of it costs only time.
/// </summary>
internal sealed class HashJournal : IDisposable
{
    /// <summary>FAT keeps times to two seconds, so a file changed this recently could change again and look the same.</summary>
    private static readonly TimeSpan Unsettled = TimeSpan.FromSeconds(2);

    private readonly ConcurrentDictionary<string, (string Fingerprint, ContentHash Hash)> _entries = new();
    private readonly string _path;
    private readonly TimeProvider _clock;
    private readonly TextWriter _log;
    private int _filesRead;

    public HashJournal(string path, TimeProvider clock)
    {
        (_path, _clock) = (path, clock);
        foreach (var line in File.Exists(path) ? File.ReadLines(path) : [])
        {
            if (line.Split(' ') is [var key, var fingerprint, var hex] && ContentHash.TryParse(hex, out var hash))
            {
                _entries[key] = (fingerprint, hash);
            }
        }

        _log = TextWriter.Synchronized(new StreamWriter(path, append: true) { AutoFlush = true });

        // A build that was killed may have left half a line.
        _log.WriteLine();
    }

    public int FilesRead => _filesRead;

    public bool Knows(string name) => _entries.ContainsKey(KeyOf(name));

    public ContentHash Hash(string name, string path, FileFacts facts, CancellationToken cancellation)
    {
        if (_entries.TryGetValue(KeyOf(name), out var entry) && entry.Fingerprint == facts.Fingerprint)
        {
            return entry.Hash;
        }

        var settled = _clock.GetUtcNow() - facts.Changed > Unsettled;
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        var hash = Copy.Hashing(file, Stream.Null, cancellation);
        Interlocked.Increment(ref _filesRead);
        if (FileFacts.Of(path) != facts)
        {
            throw Copy.Changed(path);
        }

        if (settled)
        {
            Record(name, facts, hash);
        }

        return hash;
    }

    public void Record(string name, FileFacts facts, ContentHash hash)
    {
        var key = KeyOf(name);
        _entries[key] = (facts.Fingerprint, hash);
        _log.WriteLine($"{key} {facts.Fingerprint} {hash}");
    }

    /// <summary>Closes the journal, leaving one line for each of these names and no others.</summary>
    public void Compact(IEnumerable<string> names)
    {
        _log.Dispose();
        File.WriteAllLines(
            $"{_path}.new",
            names.Select(KeyOf).Where(_entries.ContainsKey)
                .Select(key => $"{key} {_entries[key].Fingerprint} {_entries[key].Hash}"));
        File.Move($"{_path}.new", _path, overwrite: true);
    }

    public void Dispose() => _log.Dispose();

    // A name may hold spaces and line breaks; its hash does not.
    private static string KeyOf(string name) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, 16);
}
