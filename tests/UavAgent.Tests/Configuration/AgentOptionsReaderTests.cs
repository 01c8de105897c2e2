using System.Net;
using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Input;

namespace UavAgent.Tests.Configuration;

public class AgentOptionsReaderTests
{
    private const string Fleet = """
        "security": { "insecure": true },
        "fleet": {
          "anchors": [{ "name": "north", "latitude": 1, "longitude": 2, "address": "10.0.0.1:1883" },
                      { "name": "south", "latitude": 0, "longitude": 2, "address": "10.0.0.2:1883" }],
          "ferries": [{ "name": "swift" }]
        }
        """;

    [Fact]
    public void Read_OnlyAnOrigin_IsALoneAnchorWithItsAdminOnLoopback()
    {
        var options = Read("""  "origin": "https://origin.example/library"  """);

        Assert.Equal((NodeRole.Anchor, null, false), (options.Role, options.Fleet, options.Anchor.HasFerries));
        Assert.Equal(
            (Capacity.Bytes(2_000_000_000), new IPEndPoint(IPAddress.Any, 8080), null),
            (options.Capacity, options.Listen, options.Admin));
    }

    [Fact]
    public void Read_NodeOfAFleet_TakesItsRoleAndRouteFromTheFleet()
    {
        var options = Read($$"""  "name": "swift", "peers": { "addresses": { "south": "127.0.0.1:9" } }, {{Fleet}}  """);

        Assert.Equal(NodeRole.Ferry, options.Role);
        Assert.Equal(["north", "south"], options.Fleet.Ferries[0].Route);
        Assert.Equal(["10.0.0.1:1883", "127.0.0.1:9"], options.Peers.Addresses.Values);
    }

    [Fact]
    public void Read_ManyMistakes_ListsEveryOneWithItsKey()
    {
        var problems = Problems("""
            "name": "nroth", "capacity": "lots", "policy": "lur", "listen": "portal.example:80", "mavlink": "serial:/dev/ttyAMA0:fast",
            "uplink": { "dailyBudget": "1MB", "pinnedReserve": "2MB" }, "security": { "key": "node.key" }, "orign": "x",
            "fleet": { "anchors": [{ "name": "north", "latitude": 91 }], "ferries": [{ "name": "North", "route": ["west"] }] }
            """);

        string[] keys =
        [
            "name", "capacity", "policy", "listen", "mavlink", "uplink.pinnedReserve", "security", "orign",
            "fleet.anchors[0].latitude",
            "fleet.anchors[0].longitude", "fleet.anchors[0].address", "fleet.ferries[0].name", "fleet.ferries[0].route",
        ];
        Assert.All(keys, key => Assert.Single(problems, problem => problem.Contains($" {key}: ", StringComparison.Ordinal)));
        Assert.Equal(keys.Length, problems.Count);
    }

    [Theory]
    [InlineData("", "--origin")]
    [InlineData("""  "role": "ferry"  """, "needs a fleet")]
    [InlineData("""  "origin": "/no/such/folder"  """, "no folder /no/such/folder")]
    [InlineData("""  "origin": "/"  """, "catalog build")]
    [InlineData(
        """  "origin": "http://origin.example", "listen": "0.0.0.0:90", "admin": "127.0.0.1:90"  """,
        "port of their own")]
    [InlineData($"""  "name": "swift", "role": "anchor", {Fleet}  """, "other role")]
    [InlineData(Fleet, "which node")]
    public void Read_OneMistake_NamesTheRemedy(string members, string remedy) =>
        Assert.Contains(remedy, Assert.Single(Problems(members)), StringComparison.Ordinal);

    [Fact]
    public void Gather_FlagsOverrideVariablesWhichOverrideTheFile()
    {
        using var folder = new TempFolder();
        var file = folder.Write(
            "agent.json", """{ "origin": "http://origin.example", "capacity": 1, "policy": "lru", "data": "store" }""");
        var environment = new Dictionary<string, string>
        {
            ["UAV_AGENT_CONFIG"] = file,
            ["UAV_AGENT_CAPACITY"] = "2",
            ["UAV_AGENT_POLICY"] = "lfu",
            ["UAV_AGENT_PEERS__SILENCE_SECONDS"] = "7",
        };

        var options = AgentOptionsReader.Read(SettingsSources.Gather(null, [("capacity", "3", "--capacity")], environment));

        Assert.Equal((Capacity.Items(3), "lfu", folder["store"]), (options.Capacity, options.Policy.Name, options.DataFolder));
        Assert.Equal(TimeSpan.FromSeconds(7), options.Peers.Silence);
    }

    private static AgentOptions Read(string members) => AgentOptionsReader.Read(Settings.Parse($"{{{members}}}", "agent.json"));

    private static IReadOnlyList<string> Problems(string members) =>
        Assert.Throws<BadInputException>(() => Read(members)).Problems;
}
