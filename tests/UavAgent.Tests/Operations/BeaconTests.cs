using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Anchor;
using UavAgent.Core.Fleet;
using UavAgent.Operations;
using UavAgent.Peering.Telemetry;
using UavAgent.Web;
using UavAgent.Web.Admin;

namespace UavAgent.Tests.Operations;

public class BeaconTests
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly GeoPoint Here = new(-35.36326, 149.16524), There = new(-35.37, 149.17);

    private static readonly NodeStatus Status = new()
    {
        Name = "north",
        Role = NodeRole.Anchor,
        Version = "0.1.0",
        Policy = "fedmab-plus",
        UptimeSeconds = 7200,
        CatalogVersion = 1_800_000_000_000,
        CatalogItems = 2000,
        Requests = 1010,
        Served = new ServedCounts(600, 1, 199, 200, 10),
        Available = 800,
        Pending = 12,
        MeanDelaySeconds = 41.5,
        UplinkBytes = 250_000_000,
        Uplink = new UplinkStatus(UplinkState.Up, null, 0, 50_000_000, 500_000_000),
        Contacts = 14,
        Epochs = 13,
        FederationRounds = 11,
        ItemsWithdrawn = 3,
        Cache = new CacheStatus(200, 1_900_000_000, 1_900_000_000, 2_000_000_000, "bytes", 0),
        Peers = new PeerStatus(["swift"], 900_000_000, 400_000_000, 2),
        Vehicle = new VehicleStatus(true, Here.Latitude, Here.Longitude, null, 64),
    };

    [Fact]
    public void Encode_BusyAnchor_IsSmallAndCarriesItsStatus()
    {
        var payload = Beacon.Encode(ViewOf(Status, Ferry("swift", Here, age: 20)), Minute);

        var view = Beacon.Decode(payload).ToView("north");

        Assert.InRange(payload.Length, 1, 600);
        Assert.Equal(JsonSerializer.Serialize(Status), JsonSerializer.Serialize(view.Nodes[0].Status));
        Assert.Equal(new Sighting(Here, 50, 20, "north"), view.Nodes[1].Seen);
    }

    [Fact]
    public void Encode_HugeFleetWithLongProblems_StillFits()
    {
        var names = Enumerable.Range(0, 1000).Select(number => $"{number:D32}").ToList();
        var status = Status with
        {
            Problems = [.. names.Select(_ => string.Concat(Enumerable.Repeat("\U0001F525", 500)))],
            Peers = Status.Peers with { InContact = names },
        };

        var payload = Beacon.Encode(ViewOf(status, [.. names.Select(name => Ferry(name, There, age: 5))]), Minute);

        Assert.InRange(payload.Length, 1, TelemetryReport.MaxPayloadBytes);
        Assert.NotEmpty(Beacon.Decode(payload).Problems);
    }

    [Theory]
    [InlineData("\"format\":1", "\"format\":2", "newer release")]
    [InlineData("{\"format\"", "<{\"format\"", "not a UavAgent report")]
    [InlineData("[600,1,", "[-600,1,", "out of range")]
    [InlineData("[600,1,", "[", "missing")]
    [InlineData("-35.36326", "91", "out of range")]
    [InlineData("[\"swift\"]", "[null]", "missing")]
    [InlineData("\"seen\":[", "\"seen\":[null,", "missing")]
    public void Decode_DamagedOrNewer_SaysWhy(string part, string replacement, string cause)
    {
        var text = Encoding.UTF8.GetString(Beacon.Encode(ViewOf(Status), Minute))
            .Replace(part, replacement, StringComparison.Ordinal);

        Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => Beacon.Decode(Encoding.UTF8.GetBytes(text))).Message);
    }

    [Fact]
    public void Board_TwoAnchorsSawOneFerry_ShowsTheFresherSightingAndTheAnchorThatFellSilent()
    {
        var time = new FakeTimeProvider();
        var board = new FleetBoard(plan: null, time);
        board.Post("north", ViewOf(Status, Ferry("swift", Here, age: 5)), age: 3 * Minute, silentAfter: 3 * Minute);
        board.Post("south", ViewOf(Status with { Name = "south" }, Ferry("swift", There, age: 60)), TimeSpan.Zero, 3 * Minute);
        time.Advance(TimeSpan.FromSeconds(10));

        var view = board.Read();

        Assert.Equal([("north", true), ("south", false), ("swift", false)], view.Nodes.Select(node => (node.Name, node.Silent)));
        Assert.Equal((There, 70), (view.Nodes[2].Seen.Position.Value, view.Nodes[2].Seen.AgeSeconds));
        Assert.Equal("north", Assert.Single(view.Problems).Node);
    }

    private static NodeView Ferry(string name, GeoPoint at, double age) =>
        new(name, NodeRole.Ferry) { Seen = new Sighting(at, 50, age, "north") };

    private static FleetView ViewOf(NodeStatus status, params NodeView[] others) => new(
        status.Name, 300,
        [new NodeView(status.Name, status.Role) { Status = status, Seen = new(Here, 64, 0, status.Name) }, .. others]);
}
