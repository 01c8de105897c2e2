using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Origin;

/// <summary>
/// Fetches catalogs and bodies from an origin, which is a URL or a folder. Each call is one attempt and reports how it ended
/// instead of throwing; when to try again is the core's decision. Safe for concurrent use.
/// </summary>
internal sealed class OriginClient : IDisposable
{
    private readonly OriginLink _link;
    private readonly CatalogRefresh _catalog;

    /// <exception cref="BadInputException">The origin is neither an HTTP address nor a path.</exception>
    public OriginClient(string origin, OriginOptions? options = null)
    {
        _link = new OriginLink(origin, options ?? new OriginOptions());
        _catalog = new CatalogRefresh(_link);
    }

    /// <summary>The address or folder, without credentials.</summary>
    public string Name => _link.Name;

    public bool IsFolder => _link.IsFolder;

    /// <param name="known">The node's catalog; <c>default</c> if it has none.</param>
    public async Task<CatalogFetch> FetchCatalogAsync(CatalogStamp known, CancellationToken cancellation)
    {
        using var attempt = new Attempt(_link, null, cancellation);
        try
        {
            return await _catalog.RunAsync(attempt, known.Version);
        }
        catch (LinkException error)
        {
            return new CatalogFetch(CatalogOutcome.LinkFailed, attempt.Bytes, error.Message, error.RetryAfter);
        }
        catch (OperationCanceledException)
        {
            return new CatalogFetch(CatalogOutcome.Cancelled, attempt.Bytes);
        }
    }

    /// <summary>Brings a body into the store, carrying on from whatever part of it is there.</summary>
    /// <param name="onBytes">Told the size of each piece as it crosses the link, whether or not it is kept.</param>
    public async Task<FetchResult> FetchAsync(
        CatalogItem item, IBodyStore store, Action<long>? onBytes, CancellationToken cancellation)
    {
        using var attempt = new Attempt(_link, onBytes, cancellation);
        try
        {
            using var writer = await store.OpenWriteAsync(item.Hash, item.Bytes, cancellation);
            return await new BodyDownload(attempt, item, writer).RunAsync();
        }
        catch (LinkException error)
        {
            return new FetchResult(FetchOutcome.LinkFailed, attempt.Bytes, error.Message, error.RetryAfter);
        }
        catch (OperationCanceledException)
        {
            return new FetchResult(FetchOutcome.Cancelled, attempt.Bytes);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or InvalidDataException or ObjectDisposedException)
        {
            return new FetchResult(FetchOutcome.StoreFailed, attempt.Bytes, error.Message);
        }
    }

    public void Dispose() => _link.Dispose();
}
