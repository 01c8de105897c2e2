using UavAgent.Core.Contacts;
using UavAgent.Core.Library;

namespace UavAgent.Core;

/// <summary>The actions that come out of a node. They must not call back into it: their results are handed in later.</summary>
internal interface INodeOutput
{
    void Send(string peer, PeerMessage message);

    /// <summary>
    /// Starts or resumes a body. Exactly one <see cref="Node.FetchEnded"/> answers it, even when the link has closed.
    /// </summary>
    /// <param name="peer">Null for the uplink.</param>
    void Fetch(int item, string? peer);

    /// <summary>Asks a fetch to end early. It may have completed all the same.</summary>
    void CancelFetch(int item);

    /// <summary>The peer has a newer catalog. Once it is fetched and verified, the node is saved and restored under it.</summary>
    void FetchCatalog(string peer, CatalogStamp stamp);

    /// <summary>This version of the item is on board, and may be served. It replaces any other version.</summary>
    void Stored(CatalogItem copy);

    /// <summary>The node has no more use for this body, whether or not it was ever <see cref="Stored"/>.</summary>
    void Dropped(CatalogItem copy);
}
