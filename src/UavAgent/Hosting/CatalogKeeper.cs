using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Origin;
using UavAgent.Peering;

namespace UavAgent.Hosting;

/// <summary>
/// Takes in catalogs from the store, the origin and peers. Each is verified here, and none ever replaces a newer one.
/// </summary>
internal sealed class CatalogKeeper(NodeHost host)
{
    private const string PeersTopic = "Peer's catalog";

    private static readonly TimeSpan PauseBeforeRetry = TimeSpan.FromSeconds(3);

    /// <summary>
    /// The catalog being fetched from a peer, and the last that was refused: neither is worth a second transfer.
    /// </summary>
    private CatalogStamp? _fetching, _refused;

    /// <summary>The peers that wait for us to have the catalog being fetched, by name.</summary>
    private readonly Dictionary<string, IPeerLink> _offers = [];

    /// <summary>
    /// For any thread. The node works from memory, but without the stored document it has nothing to give to a peer.
    /// </summary>
    public bool HasLostDocument => host.Catalog.Stamp is { Version: > 0 } ours && !Parts.Store.Bodies.Contains(ours.Hash);

    private NodeParts Parts => host.Parts;

    public Catalog LoadStored()
    {
        try
        {
            return Parts.Store.LoadCatalog() is { } document ? Parse(document) : Catalog.Empty;
        }
        catch (InvalidDataException error)
        {
            Parts.Logger.Discarded("catalog", error.Message);
            return Catalog.Empty;
        }
    }

    /// <summary>
    /// For any thread. The document is stored first, so that a node never announces a catalog that it cannot pass on.
    /// </summary>
    public Task AcceptAsync(Catalog catalog, ReadOnlyMemory<byte> document)
    {
        var stamp = catalog.Stamp;
        return host.Loop.DoAsync(() =>
        {
            var isNewer = stamp.Version > host.Catalog.Stamp.Version;
            if (isNewer || stamp == host.Catalog.Stamp)
            {
                Store(document);
            }

            if (isNewer)
            {
                host.Replace(catalog);
            }
        });
    }

    /// <summary>
    /// Looks at a peer's catalog for what the node itself does not mind: a twin of its version, or a lost document.
    /// </summary>
    public void Greeted(IPeerLink link, CatalogStamp theirs)
    {
        var ours = host.Catalog.Stamp;
        if (theirs.Version == ours.Version && theirs != ours)
        {
            Parts.Problems.Set(
                PeersTopic, $"{link.Name} has another catalog with the same version. Run `catalog build` once more.");
        }
        else if (theirs == ours && HasLostDocument)
        {
            FetchFrom(link, theirs);
        }
    }

    public void FetchFrom(IPeerLink link, CatalogStamp stamp)
    {
        if (stamp == _refused)
        {
            return;
        }

        _offers[link.Name] = link;
        if (stamp == _fetching)
        {
            return;
        }

        _fetching = stamp;
        Parts.Shelf.Claim(stamp.Hash);
        Task.Run(() => TakeFromAsync(link, stamp)).ContinueWith(
            taken => host.Loop.Post(() =>
            {
                _fetching = null;
                Parts.Shelf.Release(stamp.Hash);
                var failure = taken.Exception?.GetBaseException();
                _refused = failure is InvalidDataException ? stamp : _refused;
                CallAgain(failed: stamp != _refused && host.Catalog.Stamp.Version < stamp.Version);
                Parts.Problems.Set(
                    PeersTopic, failure is null ? null : $"The one from {link.Name} was refused. {failure.Message}");
            }),
            TaskScheduler.Default);
    }

    /// <summary>
    /// A catalog is offered once in a contact, so after a failed transfer the contacts that offered it start again.
    /// </summary>
    private void CallAgain(bool failed)
    {
        List<IPeerLink> links = failed ? [.. _offers.Values] : [];
        _offers.Clear();
        Task.Delay(PauseBeforeRetry, Parts.Time).ContinueWith(
            _ => links.ForEach(link => link.Close("The catalog did not arrive.")), TaskScheduler.Default);
    }

    private async Task TakeFromAsync(IPeerLink link, CatalogStamp stamp)
    {
        var result = await link.FetchAsync(stamp.Hash, stamp.Bytes, CancellationToken.None);
        await using var body = result.Outcome == FetchOutcome.Complete ? Parts.Store.Bodies.OpenRead(stamp.Hash) : null;
        if (body is null)
        {
            return;
        }

        var document = new byte[body.Length];
        await body.ReadExactlyAsync(document);
        var catalog = Parse(document);
        if (catalog.Stamp != stamp)
        {
            throw new InvalidDataException($"It was offered as version {stamp.Version}, and is version {catalog.Stamp.Version}.");
        }

        await AcceptAsync(catalog, document);
    }

    private Catalog Parse(byte[] document) => CatalogDocument.Parse(document, Parts.Options.Security.CatalogKey);

    /// <summary>With a full disk the catalog is still served from memory, and fetched again after a restart.</summary>
    private void Store(ReadOnlyMemory<byte> document)
    {
        try
        {
            Parts.Store.SaveCatalog(document.Span);
            Parts.Problems.Set("Saving the catalog", null);
        }
        catch (IOException error)
        {
            Parts.Problems.Set("Saving the catalog", error.Message);
        }
    }
}
