using System.Buffers;
using System.Buffers.Binary;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Hashes a body and writes its block checksums in one pass. The checksums are thus of the very bytes that SHA-256 vouched
/// for, and a read that passes them needs no hash.
/// </summary>
internal sealed class BodyDigest(Body body, string sumsPath, Disk disk) : IDisposable
{
    private readonly SafeFileHandle _sums = disk.Create(sumsPath);
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly byte[] _block = new byte[Body.BlockBytes];
    private readonly byte[] _window = new byte[Body.SumWindowBytes];
    private long _bytes;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _hash.AppendData(bytes);
        while (!bytes.IsEmpty)
        {
            var (block, filled) = Math.DivRem(_bytes, Body.BlockBytes);
            var taken = Math.Min(bytes.Length, Body.BlockBytes - (int)filled);
            bytes[..taken].CopyTo(_block.AsSpan((int)filled));
            bytes = bytes[taken..];
            _bytes += taken;
            if (filled + taken == Body.BlockBytes || _bytes == body.Size)
            {
                AddSum(block, _block.AsSpan(0, (int)filled + taken));
            }
        }
    }

    /// <summary>Takes in a whole file. One that is short or unreadable then fails in <see cref="Finish"/>.</summary>
    public void Append(SafeFileHandle file)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(16 * Body.BlockBytes);
        try
        {
            while (_bytes < body.Size)
            {
                var part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, body.Size - _bytes));
                if (!TryRead(file, part))
                {
                    return;
                }

                Append(part);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    /// <summary>Whether the bytes were the body's. If so, the checksums are durable.</summary>
    public bool Finish()
    {
        if (_bytes != body.Size || new ContentHash(_hash.GetCurrentHash()) != body.Hash)
        {
            return false;
        }

        disk.Sync(_sums);
        return true;
    }

    public void Dispose()
    {
        _sums.Dispose();
        _hash.Dispose();
    }

    private bool TryRead(SafeFileHandle file, Span<byte> part)
    {
        try
        {
            return Disk.TryRead(file, part, _bytes);
        }
        catch (IOException)
        {
            return false;
        }
    }

    private void AddSum(long block, ReadOnlySpan<byte> bytes)
    {
        var (window, at) = Math.DivRem(block * Checksum.Length, Body.SumWindowBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(_window.AsSpan((int)at), body.SumOf(block, bytes));
        var end = (int)at + Checksum.Length;
        if (end == Body.SumWindowBytes || _bytes == body.Size)
        {
            disk.Write(_sums, _window.AsSpan(0, end), window * Body.SumWindowBytes);
        }
    }
}
