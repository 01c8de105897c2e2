using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Hosting;
using UavAgent.Web;

namespace UavAgent.Tests.Hosting;

public class GroundReporterTests
{
    private static readonly NodeStatus Serving = new()
    {
        Name = "north",
        Role = NodeRole.Anchor,
        Version = "",
        CatalogVersion = 7,
        CatalogItems = 120,
        Requests = 8,
        Available = 2,
        UplinkBytes = 1_500_000,
        Cache = new CacheStatus(5, 0, 0, 0, "bytes", 0),
        Peers = new PeerStatus([], 0, 0, 0),
    };

    [Fact]
    public void News_SaysOnlyWhatChanged()
    {
        var troubled = Serving with
        {
            Uplink = new UplinkStatus(UplinkState.Down, "", 0, 0, null),
            Peers = new PeerStatus(["swift"], 0, 0, 0)
        };

        Assert.Equal(["ready, 120 items listed"], Texts(null, Serving));
        Assert.Equal(["uplink down", "contact swift"], Texts(Serving, troubled));
        Assert.Empty(Texts(troubled, troubled));
        Assert.Equal(["uplink up"], Texts(troubled, Serving));
    }

    [Fact]
    public void Values_OfAnAnchor_GiveAvailabilityAndUplinkBytesTogether() => Assert.Equal(
        [("UA_ITEMS", 5), ("UA_CONTACT", 0), ("UA_AVAIL", 25), ("UA_PENDING", 0), ("UA_UP_MB", 1.5)],
        GroundReporter.Values(Serving));

    private static IEnumerable<string> Texts(NodeStatus before, NodeStatus now) =>
        GroundReporter.News(before, now).Select(news => news.Text);
}
