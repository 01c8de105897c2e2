using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Time.Testing;
using MQTTnet.Packets;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Peering.Telemetry;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Telemetry;

public sealed class TelemetryTests
{
    private const long Plenty = 1_000_000_000;

    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private readonly FakeTimeProvider _time = new();
    private readonly ConcurrentQueue<TelemetryReport> _reports = new();

    [Fact]
    public async Task Subscriber_JoinsLater_GetsEachNodesLatestReportAndThenNewOnes()
    {
        using var fleet = FleetAuthority.Create();
        await using var broker = await Mosquitto.StartShippedAsync(fleet);
        GroundBroker As(string node, TimeProvider time) =>
            new(broker.Address) { FleetCredentials = fleet.CredentialsFor(node, NodeRole.Ferry), Time = time };
        byte count = 0;
        await using var publisher = new TelemetryPublisher(
            As("ferry1", _time), "ferry1", Interval, Plenty, () => new[] { ++count });
        await Eventually.True(() => publisher.Published == 1);
        _time.Advance(Interval);
        await Eventually.True(() => publisher.Published == 2);

        await using var subscriber = new TelemetrySubscriber(As("ground", new FakeTimeProvider()), "ground", _reports.Enqueue);
        await Eventually.True(() => _reports.Count == 1);
        _time.Advance(Interval);

        await Eventually.True(() => _reports.Count == 2);
        Assert.Equal([("ferry1", 2), ("ferry1", 3)], _reports.Select(report => (report.Node, (int)report.Payload.Span[0])));
    }

    [Fact]
    public async Task Subscriber_ReportHeldByTheBroker_KnowsItsAge()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        await using var publisher = Publisher(Ground(broker));
        await Eventually.True(() => publisher.Published == 1);

        await Eventually.True(async () =>
        {
            _reports.Clear();
            await using var subscriber = new TelemetrySubscriber(Ground(broker), "ground", _reports.Enqueue);
            await Eventually.True(() => !_reports.IsEmpty);
            return _reports.Single().Age > TimeSpan.Zero;
        });

        Assert.InRange(_reports.Single().Age, TimeSpan.FromSeconds(1), 2 * Eventually.Limit);
    }

    [Fact]
    public async Task Subscriber_OddAndTooManyReporters_AreIgnoredAndCounted()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        await using var subscriber = new TelemetrySubscriber(Ground(broker), "ground", report =>
            _reports.Enqueue(report.Node == "node0" ? throw new InvalidDataException() : report));
        await Eventually.True(() => subscriber.Problem is null);
        using var connection = await MqttConnection.DialAsync(broker.Address, Eventually.Limit, TimeProvider.System, default);
        MqttPacket Report(string node, int bytes) => MqttPackets.Publish(Topics.Telemetry(node), new byte[bytes]);

        await connection.SendAsync([MqttPackets.Connect("any", Eventually.Limit)], default);
        await connection.SendAsync([Report("<b>", 1), Report("big", 4097), Report("empty", 0)], default);
        foreach (var batch in Enumerable.Range(0, FleetPlan.MaxNodes + 2).Chunk(200))
        {
            // In batches, to stay below Mosquitto's own queue.
            await connection.SendAsync([.. batch.Select(i => Report($"node{i}", 1))], default);
            await Eventually.True(() => _reports.Count + subscriber.Ignored == 3 + batch[^1] + 1);
        }

        Assert.Equal((FleetPlan.MaxNodes - 1, 3 + 1 + 2), (_reports.Count, subscriber.Ignored));
    }

    [Fact]
    public async Task Publisher_BrokerRestarted_DeliversTheVeryNextReport()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        await using var publisher = Publisher(Ground(broker));
        await Eventually.True(() => publisher.Published == 1);

        await broker.RestartAsync();
        _time.Advance(Interval);

        await Eventually.True(() => publisher.Published == 2);
    }

    [Fact]
    public async Task Publisher_BrokerDown_SaysSoAndChargesTheAttempt()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        await broker.StopAsync();

        await using var publisher = Publisher(Ground(broker));

        await Eventually.True(() => publisher.Problem.Contains(broker.Address));
        Assert.True(publisher.Bytes > 0);
        await broker.RestartAsync();
        _time.Advance(Interval);
        await Eventually.True(() => publisher.Problem is null);
    }

    [Fact]
    public async Task Publisher_SmallBudget_SkipsReportsAndKeepsWithinIt()
    {
        await using var broker = await Mosquitto.StartOpenAsync();
        var hour = TimeSpan.FromHours(1);
        await using var publisher = new TelemetryPublisher(
            Ground(broker), "ferry", hour, bytesPerDay: 10_000, () => new byte[1000]);

        for (var tick = 1; tick <= 24; tick++)
        {
            await Eventually.True(() => publisher.Published + publisher.Skipped == tick);
            _time.Advance(tick < 24 ? hour : TimeSpan.Zero);
        }

        Assert.InRange(publisher.Bytes, 8000, 10_000 + 1300);
        Assert.InRange(publisher.Published, 6, 9);
    }

    [Fact]
    public void ByteBudget_AskedEveryMinuteForAWeek_NeverExceedsADaysBudgetNorGoesDark()
    {
        var budget = new ByteBudget(100_000, _time);
        var spent = new int[7 * 1440];
        _time.Advance(TimeSpan.FromDays(30));
        for (var minute = 0; minute < spent.Length; minute++, _time.Advance(Interval))
        {
            budget.Spend(spent[minute] = budget.HasCredit ? 500 : 0);
        }

        Assert.All(Enumerable.Range(0, 6 * 24), hour => Assert.InRange(spent.Skip(60 * hour).Take(1440).Sum(), 95_000, 100_500));
        Assert.All(spent.Chunk(10), tenMinutes => Assert.Contains(500, tenMinutes));
    }

    [Fact]
    public async Task Publisher_ReportTooLarge_SendsNothingAndSaysSo()
    {
        await using var broker = await Mosquitto.StartOpenAsync();

        await using var publisher = new TelemetryPublisher(Ground(broker), "ferry", Interval, Plenty, () => new byte[4097]);

        await Eventually.True(() => publisher.Problem.Contains("4097 bytes"));
        Assert.Equal(0, publisher.Bytes);
    }

    [Theory]
    [InlineData("127.0.0.1", true, "right", null)]
    [InlineData("127.0.0.1", true, "wrong", "NotAuthorized")]
    [InlineData("127.0.0.1", false, "right", "TLS failed")]
    [InlineData("localhost", true, "right", "TLS failed")]
    public async Task Publisher_TlsAndPassword_NeedsTheRightHostCaAndPassword(
        string host, bool trusted, string password, string? problem)
    {
        await using var broker = await StartWithPasswordAsync("field", "right");
        var ground = new GroundBroker($"{host}:{broker.Port}")
        {
            UseTls = true,
            CaFile = trusted ? broker.Folder["server.crt"] : null,
            User = "field",
            Password = password,
            Time = _time,
        };

        await using var publisher = Publisher(ground);

        await Eventually.True(() => publisher.Problem?.Contains("yet") != true);
        Assert.True(problem is null ? publisher.Problem is null : publisher.Problem?.Contains(problem), publisher.Problem);
    }

    [Fact]
    public void AccessFor_CaFileMissingOrEmpty_IsBadInput()
    {
        using var folder = new TempFolder();

        Assert.All([folder["missing.pem"], folder.Write("empty.pem", "")], file =>
        {
            var ground = new GroundBroker("localhost:8883") { CaFile = file };
            Assert.Contains(file, Assert.Throws<BadInputException>(() => ground.AccessFor("ferry")).Message);
        });
    }

    private static TelemetryPublisher Publisher(GroundBroker ground) =>
        new(ground, "ferry", Interval, Plenty, () => new byte[100]);

    private static async Task<Mosquitto> StartWithPasswordAsync(string user, string password)
    {
        var broker = new Mosquitto();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=ground", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var hashing = Process.Start(
            Needs.Program("mosquitto_passwd"), ["-b", "-c", broker.Folder["passwords"], user, password]);
        await hashing.WaitForExitAsync();
        return await broker.StartAsync($"""
            listener {broker.Port} 127.0.0.1
            certfile {broker.Folder.Write("server.crt", certificate.ExportCertificatePem())}
            keyfile {broker.Folder.Write("server.key", key.ExportPkcs8PrivateKeyPem())}
            password_file {broker.Folder["passwords"]}
            """);
    }

    private GroundBroker Ground(Mosquitto broker) => new(broker.Address) { Time = _time, Timeout = Eventually.Limit };
}
