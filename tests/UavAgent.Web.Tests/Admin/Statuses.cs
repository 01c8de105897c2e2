using UavAgent.Core.Fleet;

namespace UavAgent.Web.Tests.Admin;

internal static class Statuses
{
    /// <summary>A node whose requests were all hits.</summary>
    public static NodeStatus Of(string name, long requests = 0, NodeRole role = NodeRole.Anchor) => new()
    {
        Name = name,
        Role = role,
        Version = "1.0",
        Requests = requests,
        Available = requests,
        Served = new ServedCounts(requests, 0, 0, 0, 0),
        Cache = new CacheStatus(1, 10, 10, 100, "bytes", 0),
        Peers = new PeerStatus([], 0, 0, 0),
    };
}
