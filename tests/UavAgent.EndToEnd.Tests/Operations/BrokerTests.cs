using System.Diagnostics;
using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;
using UavAgent.Peering.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Operations;

public class BrokerTests
{
    [Fact]
    public async Task Watch_AnchorsReportToMosquittoWithAPassword_ShowsThemAndTheFerryThatOneMet()
    {
        await using var broker = await StartWithPasswordAsync("fleet", "a pass phrase");
        await using var bed = await new TestBed().Add("guide", 1000).PublishAsync();
        var telemetry = $$"""
            "telemetry": {
              "broker": "{{broker.Address}}", "intervalSeconds": 0.2, "dailyBudget": "1GB",
              "user": "fleet", "passwordFile": "{{bed.Folder.Write("password", "a pass phrase\n")}}"
            }
            """;
        var a = await (await bed.AnchorAsync("a", telemetry)).ServingAsync();
        var b = await bed.AnchorAsync("b", $""" "origin": null, {telemetry} """);
        await a.GetAsync("guide", tad: 0);
        await bed.FerryAtAsync(a, "a");

        using var watch = new PageProcess(
            "watch", "--admin", "127.0.0.1:0", "--config", bed.Folder.Write("watch.json", $"{{{telemetry}}}"));
        await watch.FindPageAsync(watch.Process.StandardOutput, "Operator page: ");

        var fleet = await watch.UntilAsync(fleet => fleet["nodes"].AsArray().Count == 3);
        var nodes = fleet["nodes"].AsArray().ToDictionary(node => (string)node["name"]);
        Assert.Equal((1, "a"), ((int)nodes["a"]["status"]["served"]["uplink"], (string)nodes["f"]["seen"]["by"]));
        Assert.Equal(-35.38, (double)nodes["b"]["site"]["latitude"]);
        await a.UntilAsync(status => (long?)status["telemetry"]?["bytes"] > 20_000 && IsBilled(status));
        await broker.StopAsync();
        await watch.UntilAsync(fleet => $"{fleet["problems"]}".Contains("Ground broker", StringComparison.Ordinal));
        await b.UntilAsync(status => $"{status["problems"]}".Contains("Telemetry", StringComparison.Ordinal));

        static bool IsBilled(JsonNode status) => (long)status["uplinkBytes"] > (long)status["telemetry"]["bytes"];
    }

    [Fact]
    public async Task Anchors_ShareMosquittoInsteadOfTheirOwnBrokers_AFerryCarriesAnItemBetweenThem()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        await using var bed = await new TestBed().Add("guide", 1_500_000).PublishAsync();
        var external = $$""" "peers": { "broker": "{{broker.Address}}" } """;
        var a = await (await bed.AnchorAsync("a", external)).ServingAsync();
        var b = await (await bed.AnchorAsync("b", external)).ServingAsync();
        await a.GetAsync("guide", tad: 0);
        var waiting = b.GetAsync("guide", tad: 3600);
        var ferry = await FerryAsync("a");
        await ferry.UntilAsync(status => (int)status["cache"]["items"] == 1);
        await ferry.StopAsync();

        await FerryAsync("b");

        var (body, cacheStatus) = await waiting;
        Assert.Equal(bed["guide"], body);
        Assert.Equal(("uav-agent; fwd=miss; detail=ferry", null, null), (cacheStatus, a.Peers, b.Peers));

        Task<AgentProcess> FerryAsync(string anchor) => bed.FerryAtAsync(broker.Address, anchor);
    }

    private static async Task<Mosquitto> StartWithPasswordAsync(string user, string password)
    {
        var broker = new Mosquitto();
        using var hashing = Process.Start(
            Needs.Program("mosquitto_passwd"), ["-c", "-b", broker.Folder["passwords"], user, password]);
        await hashing.WaitForExitAsync();
        return await broker.StartAsync($"listener {broker.Port} 127.0.0.1\npassword_file {broker.Folder["passwords"]}");
    }
}
