using Microsoft.Win32.SafeHandles;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// Writes one body, holding its hash's turn until disposed. Appends go straight to the partial file, with two savings:
/// a small body that arrives in one chunk never has a file, and a large one that arrives in one go is hashed on the way.
/// A resumed body is read back and hashed at the commit, which is what catches a partial that a power cut tore.
/// </summary>
internal sealed class BodyWriter : IBodyWriter
{
    private readonly Body _body;
    private readonly BodyIndex _index;
    private readonly PartialFolder _partials;
    private readonly Disk _disk;
    private readonly Func<Body, bool> _isStored;
    private SafeFileHandle? _file;
    private BodyDigest? _digest;
    private byte[]? _onlyChunk;
    private bool _complete;
    private bool _disposed;

    public BodyWriter(Body body, BodyIndex index, PartialFolder partials, Disk disk, Func<Body, bool> isStored)
    {
        (_body, _index, _partials, _disk, _isStored) = (body, index, partials, disk, isStored);
        if (isStored(body))
        {
            (_complete, Written) = (true, body.Size);
            Disk.Attempt(() => partials.Remove(body.Hash));
            return;
        }

        partials.RequireFits(body.Size);
        Written = partials.Has(body.Hash) ? Disk.SizeOf(PartPath) : 0;
        if (Written > body.Size)
        {
            Restart();
        }

        disk.RequireRoom(body.Size - Written);
    }

    public long Written { get; private set; }

    private string PartPath => _partials.PathOf(_body.Hash);

    private string SumsPath => _partials.SumsPathOf(_body.Hash);

    private SafeFileHandle PartFile => _file ??= _disk.OpenWrite(PartPath);

    public void Append(ReadOnlySpan<byte> chunk)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        if (chunk.Length > _body.Size - Written)
        {
            throw new InvalidDataException($"The chunk runs past the {_body.Size} bytes of body {_body.Hash}.");
        }

        if (chunk.IsEmpty)
        {
            return;
        }

        if (_body.IsSmall && chunk.Length == _body.Size)
        {
            _onlyChunk = chunk.ToArray();
        }
        else
        {
            WritePart(chunk, Written);
        }

        Written += chunk.Length;
    }

    public void Restart()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        CloseFiles();
        _partials.Remove(_body.Hash);
        (_onlyChunk, _complete, Written) = (null, false, 0);
    }

    public bool Commit()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        var stored = _complete ? _isStored(_body) : Written == _body.Size && (_body.IsSmall ? CommitSmall() : CommitLarge());
        CloseFiles();
        Disk.Attempt(() => _partials.Remove(_body.Hash));
        (_onlyChunk, _complete, Written) = (null, stored, stored ? _body.Size : 0);
        return stored;
    }

    public void Dispose()
    {
        if (_disposed)
        {
            return;
        }

        _disposed = true;
        if (_onlyChunk is { } uncommitted)
        {
            Disk.Attempt(() => WritePart(uncommitted, 0));
        }

        CloseFiles();
        _partials.EndTurn(_body.Hash);
    }

    private void WritePart(ReadOnlySpan<byte> chunk, long offset)
    {
        _disk.RequireRoom(chunk.Length);
        _partials.Resize(_body.Hash, offset + chunk.Length);
        try
        {
            _disk.Write(PartFile, chunk, offset);
            if (offset == 0 && !_body.IsSmall)
            {
                _digest = new BodyDigest(_body, SumsPath, _disk);
            }

            _digest?.Append(chunk);
        }
        catch (IOException)
        {
            // The digest may have taken half of the chunk. Without one, the commit reads the file.
            CloseFiles();
            throw;
        }
    }

    private bool CommitSmall()
    {
        var bytes = _onlyChunk ?? new byte[_body.Size];
        var read = _onlyChunk is not null || _body.Size == 0 || Disk.TryRead(PartFile, bytes, 0);
        if (!read || ContentHash.Of(bytes) != _body.Hash)
        {
            return false;
        }

        _index.AddSmall(_body, bytes);
        return true;
    }

    private bool CommitLarge()
    {
        try
        {
            if (_digest is null)
            {
                _digest = new BodyDigest(_body, SumsPath, _disk);
                _digest.Append(PartFile);
            }

            if (!_digest.Finish())
            {
                return false;
            }

            _disk.Sync(PartFile);
            _index.AddLarge(_body, PartPath, SumsPath);
            return true;
        }
        finally
        {
            CloseFiles();
        }
    }

    private void CloseFiles()
    {
        _file?.Dispose();
        _file = null;
        if (_digest is not null)
        {
            _digest.Dispose();
            _digest = null;
            Disk.Attempt(() => _disk.Delete(SumsPath));
        }
    }
}
