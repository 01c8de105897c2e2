using System.Buffers.Binary;
using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Snapshots;

/// <summary>The last good snapshot outside the database: its generation, a SHA-256 of the rest, and its bytes.</summary>
internal sealed class SnapshotCopy(DataFolder folder, Disk disk, ILogger logger)
{
    private const int HeaderBytes = sizeof(long) + SHA256.HashSizeInBytes;

    public void Write(long generation, ReadOnlySpan<byte> state)
    {
        try
        {
            using (var file = disk.Create(folder.NextStateCopy))
            {
                disk.Write(file, HeaderOf(generation, state), 0);
                disk.Write(file, state, HeaderBytes);
                disk.Sync(file);
            }

            disk.Move(folder.NextStateCopy, folder.StateCopy);
            disk.SyncFolder(folder.Root);
        }
        finally
        {
            Disk.Attempt(() => disk.Delete(folder.NextStateCopy));
        }
    }

    /// <summary>The copy, if it is whole and newer than the given generation.</summary>
    public (long Generation, byte[] State)? ReadIfNewer(long than)
    {
        if (!File.Exists(folder.StateCopy))
        {
            return null;
        }

        try
        {
            using var file = Disk.OpenRead(folder.StateCopy);
            var header = new byte[HeaderBytes];
            var length = RandomAccess.GetLength(file) - HeaderBytes;
            if (length <= Array.MaxLength && Disk.TryRead(file, header, 0))
            {
                var generation = BinaryPrimitives.ReadInt64LittleEndian(header);
                if (generation <= than)
                {
                    return null;
                }

                var state = new byte[length];
                if (Disk.TryRead(file, state, HeaderBytes) && header.SequenceEqual(HeaderOf(generation, state)))
                {
                    logger.UsingCopy(folder.StateCopy);
                    return (generation, state);
                }
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // An unreadable copy is as good as a damaged one.
        }

        logger.CopyDamaged(folder.StateCopy);
        return null;
    }

    private static byte[] HeaderOf(long generation, ReadOnlySpan<byte> state)
    {
        var header = new byte[HeaderBytes];
        BinaryPrimitives.WriteInt64LittleEndian(header, generation);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(header.AsSpan(0, sizeof(long)));
        hash.AppendData(state);
        hash.GetHashAndReset(header.AsSpan(sizeof(long)));
        return header;
    }
}
