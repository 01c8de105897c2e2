using UavAgent.Core.Library;
using UavAgent.Storage.Disks;

namespace UavAgent.Storage.Bodies;

/// <summary>
/// The catalog, kept as the only body of a folder of its own: it is checked and served like any other, and outlives the
/// database. A save adds the new one before it deletes the old, so a crash in between leaves two, and either will do.
/// </summary>
internal sealed class CatalogFolder
{
    private readonly BodyFolder _files;
    private readonly BodyLosses _losses;
    private readonly Lock _gate = new();
    private readonly HashSet<ContentHash> _onDisk;
    private volatile Body? _current;

    public CatalogFolder(BodyFolder files, BodyLosses losses)
    {
        (_files, _losses) = (files, losses);
        var found = files.Scan(losses);
        _onDisk = [.. found.Keys];
        _current = found.Values.FirstOrDefault();
        Disk.Attempt(DeleteOthers);
    }

    public long Bytes => _current?.Size ?? 0;

    public Body? Find(ContentHash hash) => _current is { } current && current.Hash == hash ? current : null;

    public Stream? OpenRead(Body body) => _files.OpenRead(body, Lose);

    public ContentHash Save(ReadOnlySpan<byte> document)
    {
        var body = new Body(ContentHash.Of(document), document.Length);
        lock (_gate)
        {
            if (Find(body.Hash) is null)
            {
                _onDisk.Add(body.Hash);
                _files.Write(body, document);
                _files.Sync();
                _current = body;
            }

            DeleteOthers();
            return body.Hash;
        }
    }

    public byte[]? Load()
    {
        lock (_gate)
        {
            if (_current is not { } body)
            {
                return null;
            }

            using var reader = OpenRead(body);
            var document = new byte[body.Size];
            if (reader is not null && Disk.Attempt(() => reader.ReadExactly(document)) && ContentHash.Of(document) == body.Hash)
            {
                return document;
            }

            Lose(body, "the catalog does not match its hash.");
            return null;
        }
    }

    public void Lose(Body body, string cause)
    {
        lock (_gate)
        {
            if (_current == body)
            {
                _current = null;
                Disk.Attempt(DeleteOthers);
                _losses.Report(body.Hash, cause);
            }
        }
    }

    private void DeleteOthers()
    {
        foreach (var hash in _onDisk.Where(hash => hash != _current?.Hash).ToList())
        {
            _files.Delete(hash);
            _files.Sync();
            _onDisk.Remove(hash);
        }
    }
}
