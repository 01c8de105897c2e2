using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging.Abstractions;
using UavAgent.Configuration;
using UavAgent.Doctor;
using UavAgent.Hosting;

namespace UavAgent.Tests.Doctor;

public sealed class PreflightTests : IDisposable
{
    private readonly DoctorBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("4.6")]
    [InlineData("4.7")]
    public async Task Run_AnchorIsReady_PassesEveryCheckAndLeavesNothing(string firmware)
    {
        await _bench.PublishAsync();
        await using var autopilot = new FakeAutopilot(_bench.ParametersOf("a", firmware), _bench.MissionOf("a"));

        var report = await _bench.ExamineAsync("a", [$"mavlink={autopilot.Source}"]);

        Assert.All(report.Checks, finding => Assert.Equal(Verdict.Pass, finding.Status));
        Assert.Equal(
            ["configuration", "certificates", "disk", "ports", "heartbeat", "fix", "parameters", "mission", "origin", "broker"],
            report.Checks.Select(finding => finding.Check));
        Assert.Contains($"names of {firmware}", Of(report, "parameters").Detail);
        Assert.False(Directory.Exists(_bench.Folder["data-a"]));
    }

    [Fact]
    public async Task Run_WhileTheServiceHoldsThePortAndTheFolder_ChecksTheVehicleThroughIt()
    {
        await _bench.PublishAsync();
        var parameters = _bench.ParametersOf("a", "4.7");
        parameters["BATT_FS_LOW_ACT"] = 0;
        await using var autopilot = new FakeAutopilot(parameters, _bench.MissionOf("a"));
        string[] settings = [$"mavlink={autopilot.Source}", $"adminToken={Guid.NewGuid():N}"];
        await using var agent = await StartAsync("a", settings);

        var report = await _bench.ExamineAsync("a", [.. settings, $"peers.listen={agent.Addresses.Peers}"]);

        Assert.StartsWith("BATT_FS_LOW_ACT is 0", Assert.Single(report.Checks, finding => finding.Status == Verdict.Fail).Detail);
        Assert.All(["service", "ports", "fix", "mission"], check => Assert.Equal(Verdict.Pass, Of(report, check).Status));
    }

    [Fact]
    public async Task Run_FerryNearAnAnchor_ReachesItAndRefusesOneThatAnswersForAnother()
    {
        await _bench.PublishAsync();
        await using var anchor = await StartAsync("a");

        var near = await _bench.ExamineAsync("ferry-1", [$"peers.addresses.a={anchor.Addresses.Peers}"]);
        var crossed = await _bench.ExamineAsync("ferry-1", [$"peers.addresses.b={anchor.Addresses.Peers}"]);
        var far = await _bench.ExamineAsync("ferry-1", []);

        Assert.Equal("In reach: a.", Of(near, "broker").Detail);
        Assert.Equal((Verdict.Fail, Verdict.Warn), (Of(crossed, "broker").Status, Of(far, "broker").Status));
    }

    [Fact]
    public async Task Run_MuchIsWrong_ReportsAllOfIt()
    {
        await _bench.PublishAsync(signed: false);
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();

        var report = await _bench.ExamineAsync(
            "a",
            [
                $"listen={squatter.LocalEndpoint}", $"mavlink=serial:{_bench.Folder["tty"]}:921600", "peers.broker=127.0.0.1:1",
                $"data={_bench.Folder.Write("file", "")}/data", "telemetry.broker=127.0.0.1:1",
            ],
            patience: TimeSpan.FromSeconds(0.1));

        Assert.Equal(
            ["disk", "ports", "ports", "heartbeat", "origin", "broker"],
            report.Checks.Where(finding => finding.Status == Verdict.Fail).Select(finding => finding.Check));
        Assert.StartsWith("Ground broker", Assert.Single(report.Checks, finding => finding.Status == Verdict.Warn).Detail);
    }

    [Fact]
    public async Task Run_NodeIsRevokedInTheOriginsCatalog_Fails()
    {
        _bench.Fleet.Change(register => register.Revoke("b"));
        Directory.Move(Path.Combine(_bench.Fleet.Authority, "revoked-b"), _bench.Fleet.BundleOf("b"));
        await _bench.PublishAsync();

        Assert.Contains("revokes this node", Of(await _bench.ExamineAsync("b", []), "certificates").Detail);
    }

    [Fact]
    public async Task Run_KeyIsReadableByOthers_Fails()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no modes.");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(_bench.FileOf("ferry-1", "node.key"), (UnixFileMode)0b110_100_100);
        }

        Assert.Contains("chmod 600", Of(await _bench.ExamineAsync("ferry-1", []), "certificates").Remedy);
    }

    [Theory]
    [InlineData(100_000_000, 0, "Fail")]
    [InlineData(100_500_000, 0, "Warn")]
    [InlineData(100_500_000, 600_000, "Pass")]
    public void Space_CountsTheReserveAndWhatIsCached(long free, long cached, string verdict) =>
        Assert.Equal(
            verdict, $"{HostChecks.OfSpace(AgentOptionsReader.Read(_bench.SettingsOf("ferry-1")), free, cached).Status}");

    [Theory]
    [InlineData("catalogKey")]
    [InlineData("ca", "certificate", "key")]
    public async Task Run_FleetWithoutItsKeys_IsBadInputUnlessItSaysInsecure(params string[] removals)
    {
        var config = _bench.FileOf("ferry-1", "agent.json");
        var json = JsonNode.Parse(File.ReadAllText(config));
        Array.ForEach(removals, key => json["security"].AsObject().Remove(key));
        File.WriteAllText(config, json.ToJsonString());

        var (refused, allowed) =
            (await _bench.ExamineAsync("ferry-1", []), await _bench.ExamineAsync("ferry-1", ["security.insecure=true"]));

        Assert.Equal((true, false), (refused.IsBadInput, allowed.IsBadInput));
        Assert.Contains("fleet init", Of(refused, "configuration").Remedy);
        Assert.Equal(Verdict.Warn, Of(allowed, "certificates").Status);
    }

    private static Finding Of(PreflightReport report, string check) => report.Checks.First(finding => finding.Check == check);

    private Task<Agent> StartAsync(string node, params string[] assignments) =>
        Agent.StartAsync(
            AgentOptionsReader.Read(_bench.SettingsOf(node, assignments)), NullLoggerFactory.Instance, TimeProvider.System);
}
