using System.CommandLine;
using System.Text.Json.Nodes;
using UavAgent.Commands;
using UavAgent.Configuration;
using UavAgent.Doctor;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Tests.Doctor;

public sealed class MissionCheckTests : IDisposable
{
    private readonly DoctorBench _bench = new();

    public void Dispose() => _bench.Dispose();

    // ferry-1's items are home, take-off, speed, three stops and the jump.
    [Theory]
    [InlineData("ferry-1", "ferry-1", new[] { 0, 1, 2, 3, 4, 5, 6 }, "Pass", "on the fleet's route")]
    [InlineData("ferry-1", "ferry-1", new[] { 0, 1, 2, 4, 5, 3, 6 }, "Pass", "on the fleet's route")]
    [InlineData("ferry-1", "ferry-1", new[] { 0, 1, 2, 3, 5, 4, 6 }, "Warn", "the fleet's route is")]
    [InlineData("ferry-1", "ferry-1", new[] { 0, 1, 2, 3, 4, 5 }, "Warn", "only once")]
    [InlineData("ferry-1", "ferry-1", new[] { 0, 1, 2, 4, 5, 6 }, "Fail", "no stop in radio range of a")]
    [InlineData("ferry-1", "ferry-1", new[] { 0 }, "Fail", "nowhere")]
    [InlineData("ferry-2", "ferry-1", new[] { 0, 1, 2, 3, 4, 5, 6 }, "Fail", "flies at 50 m, and this node's level is 60 m")]
    [InlineData("a", "b", new[] { 0, 1, 2 }, "Fail", "1112 m from this anchor's site")]
    public void Of_Mission_IsJudgedAgainstTheFleet(string node, string owner, int[] items, string verdict, string detail)
    {
        var mission = new Mission(items.Select(seq => _bench.MissionOf(owner).Items[seq]));
        var fleet = AgentOptionsReader.Read(_bench.SettingsOf("ferry-1")).Fleet;

        var finding = Assert.Single(MissionCheck.Of(mission, fleet, node, _bench.Fleet.BundleOf(node)));

        Assert.Equal(verdict, $"{finding.Status}");
        Assert.Contains(detail, finding.Detail);
    }

    [Fact]
    public async Task Doctor_EveryRealMissionFile_LoadsOrNamesTheCause()
    {
        var files = Directory.GetFiles(Needs.SharedFile("data/mavlink/missions"));
        await _bench.PublishAsync();
        var config = _bench.Folder.Write(
            "lone.json", """{ "origin": "origin", "data": "data", "capacity": "1MB", "listen": "127.0.0.1:0" }""");
        List<string> refused = [];
        foreach (var file in files)
        {
            var console = new InvocationConfiguration { Output = new StringWriter() };

            var status =
                await DoctorCommand.Create().Parse(["--config", config, "--mission", file, "--json"]).InvokeAsync(console);

            var report = JsonNode.Parse($"{console.Output}");
            var mission = report["checks"].AsArray().Single(finding => (string)finding["check"] == "mission");
            Assert.Equal(
                status == 0 ? (0, true, "pass") : (2, false, "fail"), (status, (bool)report["ok"], (string)mission["status"]));
            refused.AddRange(status == 0 ? [] : [(string)mission["detail"]]);
        }

        Assert.Matches(@"qgc-without-mission.plan line \d+: the plan has no mission", Assert.Single(refused));
    }
}
