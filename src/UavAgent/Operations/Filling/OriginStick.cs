using System.Security.Cryptography;
using UavAgent.Core;
using UavAgent.Core.Bodies;
using UavAgent.Core.Library;
using UavAgent.Origin;

namespace UavAgent.Operations;

/// <summary>An origin in a folder, read by the uplink's own client: what a node refuses in the air it refuses here.</summary>
internal sealed class OriginStick(string folder, ECDsa? catalogKey) : IFillSource
{
    private readonly OriginClient _client = new(folder, new OriginOptions { TrustedKey = catalogKey });

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, OriginLayout.Catalog))
        && (Directory.Exists(Path.Combine(folder, OriginLayout.Bodies))
            || Directory.Exists(Path.Combine(folder, OriginLayout.Workspace)));

    public async Task<(Catalog Catalog, byte[]? Document)> ReadCatalogAsync(Catalog stored, CancellationToken cancellation)
    {
        var fetch = await _client.FetchCatalogAsync(stored.Stamp, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return fetch.Outcome switch
        {
            CatalogOutcome.Updated => (fetch.Catalog!, fetch.Document.ToArray()),
            CatalogOutcome.Unchanged => (stored, null),
            CatalogOutcome.Refused => throw new BadInputException(
                $"{folder}: {fetch.Cause} Nothing was changed. Fill from this fleet's latest `catalog build`."),
            _ => throw new RunFailedException($"{folder}: {fetch.Cause} Nothing was changed."),
        };
    }

    public Task<FetchResult> CopyAsync(CatalogItem item, IBodyStore store, CancellationToken cancellation) =>
        _client.FetchAsync(item, store, onBytes: null, cancellation);

    public void Dispose() => _client.Dispose();
}
