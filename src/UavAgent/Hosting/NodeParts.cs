using Microsoft.Extensions.Logging;
using UavAgent.Configuration;
using UavAgent.Core.Library;
using UavAgent.Mavlink;
using UavAgent.Operations;
using UavAgent.Storage;

namespace UavAgent.Hosting;

/// <summary>The real parts that both roles stand on.</summary>
/// <param name="Flight">Null with no flight controller.</param>
internal sealed record NodeParts(AgentOptions Options, NodeStore Store, FlightLink? Flight, TimeProvider Time, ILogger Logger)
{
    public Shelf Shelf { get; } = new(Store.Bodies);

    public WallClock Clock { get; } = new(Time);

    public Journal Journal { get; } = Journal.For(Options, Time);

    public Problems Problems { get; } = new(Logger);

    /// <summary>The bodies in the store, for a node that starts without knowing them all.</summary>
    public HashSet<ContentHash> StoredHashes() => [.. Store.Bodies.List().Select(body => body.Hash)];
}
