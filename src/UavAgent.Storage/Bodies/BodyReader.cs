using System.Buffers;
using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Reads a body file, and returns no byte before its block has passed its checksum, wherever the read starts.
/// Whole blocks go straight into the caller's buffer; only a ragged edge is copied. A read may return less than was asked for.
/// </summary>
internal sealed class BodyReader(Body body, SafeFileHandle file, SafeFileHandle sums, Action<Body, string> onDamage)
    : SeekableStream
{
    private byte[]? _window = ArrayPool<byte>.Shared.Rent(Body.SumWindowBytes);
    private byte[]? _edge;
    private long _windowNumber = -1;
    private long _edgeBlock = -1;

    public override bool CanWrite => false;

    public override long Length => body.Size;

    /// <exception cref="IOException">The body is damaged, and has been removed.</exception>
    public override int Read(Span<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(_window is null, this);
        var left = body.Size - Position;
        if (left <= 0 || buffer.IsEmpty)
        {
            return 0;
        }

        try
        {
            var (block, skipped) = Math.DivRem(Position, Body.BlockBytes);
            var whole = buffer.Length >= left ? (int)left : buffer.Length / Body.BlockBytes * Body.BlockBytes;
            var read = skipped == 0 && whole > 0 ? ReadBlocks(block, buffer[..whole]) : ReadEdge(block, (int)skipped, buffer);
            Position += read;
            return read;
        }
        catch (IOException e)
        {
            buffer.Clear();
            onDamage(body, e.Message);
            throw new IOException($"Body {body.Hash} is damaged: {e.Message}", e);
        }
    }

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        sums.Dispose();
        Return(ref _window);
        Return(ref _edge);
        base.Dispose(disposing);
    }

    private static void Return(ref byte[]? rented)
    {
        if (Interlocked.Exchange(ref rented, null) is { } array)
        {
            ArrayPool<byte>.Shared.Return(array);
        }
    }

    private int ReadEdge(long block, int skipped, Span<byte> buffer)
    {
        _edge ??= ArrayPool<byte>.Shared.Rent(Body.BlockBytes);
        var bytes = _edge.AsSpan(0, (int)Math.Min(Body.BlockBytes, body.Size - (block * Body.BlockBytes)));
        if (_edgeBlock != block)
        {
            _edgeBlock = -1;
            ReadBlocks(block, bytes);
            _edgeBlock = block;
        }

        var count = Math.Min(buffer.Length, bytes.Length - skipped);
        bytes.Slice(skipped, count).CopyTo(buffer);
        return count;
    }

    private int ReadBlocks(long block, Span<byte> bytes)
    {
        if (!Disk.TryRead(file, bytes, block * Body.BlockBytes))
        {
            throw new IOException("its file is too short.");
        }

        for (var at = 0; at < bytes.Length; at += Body.BlockBytes, block++)
        {
            if (body.SumOf(block, bytes.Slice(at, Math.Min(Body.BlockBytes, bytes.Length - at))) != StoredSum(block))
            {
                throw new IOException($"the block at byte {block * Body.BlockBytes} fails its checksum.");
            }
        }

        return bytes.Length;
    }

    private uint StoredSum(long block)
    {
        var (number, at) = Math.DivRem(block * Checksum.Length, Body.SumWindowBytes);
        if (number != _windowNumber)
        {
            var start = number * Body.SumWindowBytes;
            var window = _window.AsSpan(0, (int)Math.Min(Body.SumWindowBytes, body.SumBytes - start));
            _windowNumber = Disk.TryRead(sums, window, start) ? number : throw new IOException("its checksums are cut short.");
        }

        return BinaryPrimitives.ReadUInt32LittleEndian(_window.AsSpan((int)at));
    }
}
