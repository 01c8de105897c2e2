using Microsoft.Win32.SafeHandles;

namespace UavAgent.Storage.Disks;

/// <summary>Every change that the store makes to the disk, so that a test can fill it or cut its power.</summary>
internal interface IFileSystem
{
    long FreeBytes(string folder);

    void CreateFolder(string folder);

    /// <summary>Opens a file to read and write, creating it if need be.</summary>
    SafeFileHandle OpenWrite(string path);

    void Write(SafeFileHandle file, ReadOnlySpan<byte> bytes, long offset);

    void SetLength(SafeFileHandle file, long length);

    /// <summary>Makes a file's content durable, though not its name.</summary>
    void Sync(SafeFileHandle file);

    /// <summary>Makes the names in a folder durable.</summary>
    void SyncFolder(string folder);

    /// <summary>Renames a file atomically, over any file of that name.</summary>
    void Move(string from, string to);

    void Delete(string path);
}
