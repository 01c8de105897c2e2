using Microsoft.Win32.SafeHandles;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Tests.Support;

/// <summary>
/// Writes real files, and keeps track of what a card would hold if the power failed now. Synced content and names are there.
/// Of the rest, each 4 KiB sector of each write may or may not be, and names change in order up to some point.
/// </summary>
internal sealed class PowerCutFileSystem(string root) : IFileSystem
{
    private const int SectorBytes = 4096;

    private readonly LocalFileSystem _real = new();
    private readonly Dictionary<string, Node> _names = [];
    private readonly Dictionary<SafeFileHandle, Node> _handles = [];
    private readonly List<NameChange> _nameChanges = [];

    /// <summary>Called before each call that could make something durable, and after each change of a name.</summary>
    public Action AtRisk { get; set; } = () => { };

    public long FreeBytes(string folder) => long.MaxValue;

    public void CreateFolder(string folder) => _real.CreateFolder(folder);

    public SafeFileHandle OpenWrite(string path)
    {
        var file = _real.OpenWrite(path);
        if (!_names.ContainsKey(path))
        {
            ChangeName(null, path);
        }

        _handles[file] = _names[path];
        return file;
    }

    public void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        _real.Write(file, bytes, offset);
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, SectorBytes - (int)(offset % SectorBytes));
            _handles[file].Unsynced.Add((offset, bytes[..count].ToArray()));
            bytes = bytes[count..];
            offset += count;
        }
    }

    public void SetLength(SafeFileHandle file, long length)
    {
        _real.SetLength(file, length);
        _handles[file].Unsynced.Add((length, null));
    }

    public void Sync(SafeFileHandle file)
    {
        AtRisk();
        var node = _handles[file];
        node.Synced = node.Content(() => true);
        node.Unsynced.Clear();
    }

    public void SyncFolder(string folder)
    {
        AtRisk();
        foreach (var change in _nameChanges.Where(change => Path.GetDirectoryName(change.To ?? change.From) == folder))
        {
            change.Synced = true;
        }
    }

    public void Move(string from, string to)
    {
        _real.Move(from, to);
        ChangeName(from, to);
    }

    public void Delete(string path)
    {
        _real.Delete(path);
        ChangeName(path, null);
    }

    /// <summary>Whether a file has writes that are not synced, as the data file has in the middle of a checkpoint.</summary>
    public bool IsOverwriting(string name) => _names.GetValueOrDefault(Path.Join(root, name))?.Unsynced.Count > 0;

    /// <summary>One of the states in which the card could be found.</summary>
    public Dictionary<string, byte[]> CutPower(Random random)
    {
        var names = new Dictionary<string, Node>();
        var reached = _nameChanges.Count - random.Next(6);
        foreach (var change in _nameChanges.Where((change, i) => change.Synced || i < reached))
        {
            change.ApplyTo(names);
        }

        return names.ToDictionary(name => Path.GetRelativePath(root, name.Key), name =>
        {
            var kept = random.GetItems<double>([0, 0.5, 0.98, 1], 1)[0];
            return name.Value.Content(() => random.NextDouble() < kept);
        });
    }

    private void ChangeName(string from, string to)
    {
        var change = new NameChange(from, to, from is null ? new Node() : _names[from]);
        change.ApplyTo(_names);
        _nameChanges.Add(change);
        AtRisk();
    }

    private sealed record NameChange(string From, string To, Node Node)
    {
        public bool Synced { get; set; }

        public void ApplyTo(Dictionary<string, Node> names)
        {
            names.Remove(From ?? To);
            if (To is not null)
            {
                names[To] = Node;
            }
        }
    }

    private sealed class Node
    {
        public byte[] Synced { get; set; } = [];

        /// <summary>Writes of one sector at most. With no bytes, a change of length.</summary>
        public List<(long Offset, byte[] Bytes)> Unsynced { get; } = [];

        public byte[] Content(Func<bool> survives)
        {
            using var content = new MemoryStream();
            content.Write(Synced);
            foreach (var (offset, bytes) in Unsynced.Where(_ => survives()))
            {
                content.Position = offset;
                content.Write(bytes);
                content.SetLength(bytes is null ? offset : content.Length);
            }

            return content.ToArray();
        }
    }
}
