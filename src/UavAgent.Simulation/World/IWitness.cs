using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Simulation.World;

/// <summary>Sees what goes into and comes out of every node, so that a test can keep its own books on a whole fleet.</summary>
internal interface IWitness
{
    void Requested(AnchorHost anchor, ulong request, int item, TimeSpan tad);

    /// <summary>The node ended the request. Not called for one that was lost with its anchor.</summary>
    void Ended(AnchorHost anchor, RequestOutcome outcome);

    void Stored(NodeHost host, CatalogItem copy);

    void Dropped(NodeHost host, CatalogItem copy);

    /// <summary>The node has finished with one event.</summary>
    void Settled(NodeHost host);

    /// <summary>The drone is gone, with all that it held.</summary>
    void Lost(NodeHost host);
}
