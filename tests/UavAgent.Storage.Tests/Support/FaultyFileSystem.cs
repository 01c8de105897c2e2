using Microsoft.Win32.SafeHandles;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Tests.Support;

/// <summary>
/// Real files on a disk that fills or turns read-only when told to, whoever runs the test. It skips syncs, which change
/// nothing unless the power fails; <see cref="PowerCutFileSystem"/> tests those.
/// </summary>
internal sealed class FaultyFileSystem : IFileSystem
{
    private readonly LocalFileSystem _real = new();

    public bool ReadOnly { get; set; }

    /// <summary>What the disk says is free.</summary>
    public long Free { get; set; } = 1_000_000_000_000;

    /// <summary>How much more the disk takes, whatever it says. The write that passes this is torn.</summary>
    public long BytesUntilFull { get; set; } = long.MaxValue;

    public long BytesWritten { get; private set; }

    public int Syncs { get; private set; }

    public long FreeBytes(string folder) => Free;

    public void CreateFolder(string folder)
    {
        if (!Directory.Exists(folder))
        {
            Writable().CreateFolder(folder);
        }
    }

    public SafeFileHandle OpenWrite(string path) => Writable().OpenWrite(path);

    public void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset)
    {
        var taken = (int)Math.Min(bytes.Length, BytesUntilFull);
        Writable().Write(file, bytes[..taken], offset);
        BytesUntilFull -= taken;
        BytesWritten += taken;
        if (taken < bytes.Length)
        {
            throw new IOException("No space left on device");
        }
    }

    public void SetLength(SafeFileHandle file, long length) => Writable().SetLength(file, length);

    public void Sync(SafeFileHandle file) => Syncs++;

    public void SyncFolder(string folder) => Syncs++;

    public void Move(string from, string to) => Writable().Move(from, to);

    public void Delete(string path) => Writable().Delete(path);

    private LocalFileSystem Writable() => ReadOnly ? throw new IOException("Read-only file system") : _real;
}
