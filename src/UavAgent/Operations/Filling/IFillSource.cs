using UavAgent.Core.Bodies;
using UavAgent.Core.Library;

namespace UavAgent.Operations;

/// <summary>A folder that a node is filled from. It is only read.</summary>
internal interface IFillSource : IDisposable
{
    /// <param name="stored">The node's catalog; empty if it has none.</param>
    /// <returns>The catalog to fill by, and its document unless the node has it already.</returns>
    /// <exception cref="Core.BadInputException">The node must not take this folder.</exception>
    Task<(Catalog Catalog, byte[]? Document)> ReadCatalogAsync(Catalog stored, CancellationToken cancellation);

    /// <summary>Copies and verifies a body, carrying on from whatever part of it the store has.</summary>
    Task<FetchResult> CopyAsync(CatalogItem item, IBodyStore store, CancellationToken cancellation);
}
