using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using UavAgent.Commands;
using UavAgent.Core;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Tests.Commands;

public sealed class MavlinkCommandTests : IDisposable
{
    private static readonly byte[] Heartbeat = new FrameWriter(new(7, 1))
        .Write(new Heartbeat(ComponentType.Quadrotor, AutopilotKind.ArduPilot, BaseModes.Armed, 0, SystemStatus.Active));

    private readonly StringWriter _output = new();
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("ardupilot-v2-no-fix.raw", 1, false)]
    [InlineData("copter-3.6-sitl-mixed-v1-v2.tlog", 1, true)]
    [InlineData("copter-4.5.6-sitl-fresh-port.tlog", 1, false)]
    [InlineData("copter-4.5.6-sitl-mission.tlog", 1, true)]
    [InlineData("copter-4.5.6-sitl-signed.tlog", 1, true)]
    [InlineData("copter-v1-dronekit.tlog", 1, true)]
    [InlineData("px4-2015-v1-component-241.tlog", 241, false)]
    public async Task Inspect_RealCaptureAsJson_GivesItsCountsAutopilotPositionAndFix(string name, int component, bool hasFix)
    {
        var path = Needs.SharedFile($"data/mavlink/captures/{name}");
        var expected = JsonNode.Parse(await File.ReadAllTextAsync(Path.ChangeExtension(path, "expected.json")));

        await InspectAsync([path, "--json"]);

        var json = JsonNode.Parse(_output.ToString());
        Assert.All(MessageKind.All.Select(kind => kind.Id.ToString("D")), id =>
            Assert.Equal((int?)expected["frames_by_message_id"][id], (int?)json["framesByMessageId"][id]));
        Assert.Equal($$"""{"system":1,"component":{{component}}}""", json["autopilot"].ToJsonString());
        Assert.Equal(
            expected["last_global_position_int"] is { } last ? $$"""{"lat":{{last["lat"]}},"lon":{{last["lon"]}}}""" : null,
            json["lastGlobalPosition"]?.ToJsonString());
        Assert.Equal(hasFix, (bool)json["hasFix"]);
    }

    [Fact]
    public async Task Inspect_PositionWithoutAFix_SaysWhyItIsNotTrusted()
    {
        var position = new FrameWriter(new(7, 1)).Write(new GlobalPositionInt(0, 277_000_000, 853_000_000, 0, 0, 0, 0, 0, 0));

        await InspectAsync([_folder.Write("bare.bin", [.. Heartbeat, .. position])]);

        Assert.Contains("Autopilot  system 7, component 1, ArduPilot, armed\n", _output.ToString());
        Assert.Contains("Position   27.7000000, 85.3000000, not trusted: no current 3D fix\n", _output.ToString());
    }

    [Fact]
    public async Task Inspect_KeyGivenButCaptureUnsigned_SaysSo()
    {
        await InspectAsync([_folder.Write("bare.bin", Heartbeat), "--key", _folder.Write("key", "a passphrase\n")]);

        Assert.Contains("Problem    The autopilot does not sign", _output.ToString());
    }

    [Theory]
    [InlineData(null, "nor a file that exists")]
    [InlineData("", "the file is empty")]
    [InlineData("time,lat,lon\n1,2,3\n", "no MAVLink frames found")]
    public async Task Inspect_MissingEmptyOrJunkFile_IsBadInputThatNamesIt(string? text, string cause)
    {
        var path = text is null ? _folder["flight.tlog"] : _folder.Write("flight.tlog", text);

        var error = await Assert.ThrowsAsync<BadInputException>(() => InspectAsync([path, "--json"]));

        Assert.Contains(path, error.Message);
        Assert.Contains(cause, error.Message);
        Assert.Empty(_output.ToString());
    }

    [Fact]
    public async Task Inspect_LiveLinkUntilInterrupted_AsksForRatesAndReports()
    {
        using var server = Listen(out var source);
        using var interrupt = new CancellationTokenSource(Eventually.Limit);
        var inspecting = InspectAsync([source, "--json", "--seconds", "600"], interrupt.Token);
        using var autopilot = await server.AcceptSocketAsync(interrupt.Token);
        var (parser, buffer) = (new FrameParser(), new byte[1024]);
        do
        {
            await autopilot.SendAsync(Heartbeat);
        }
        while (!parser.Parse(buffer.AsSpan(0, await autopilot.ReceiveAsync(buffer, interrupt.Token)))
            .Exists(frame => frame.Message is CommandLong { Command: MavCommand.SetMessageInterval }));

        await interrupt.CancelAsync();
        await inspecting;

        Assert.Equal(7, (int)JsonNode.Parse(_output.ToString())["autopilot"]["system"]);
    }

    [Fact]
    public async Task Inspect_SilentLink_PrintsAnEmptyDocumentAndFails()
    {
        using var server = Listen(out var source);

        var error = await Assert.ThrowsAsync<RunFailedException>(() => InspectAsync([source, "--json", "--seconds", "0.2"]));

        Assert.StartsWith($"Heard no MAVLink on {source}", error.Message);
        Assert.StartsWith(
            """{"framesByMessageId":{},"autopilot":null,"lastGlobalPosition":null,"hasFix":false,""",
            JsonNode.Parse(_output.ToString()).ToJsonString());
    }

    [Theory]
    [InlineData("0")]
    [InlineData("NaN")]
    [InlineData("1e12")]
    public async Task Inspect_SecondsOutOfRange_IsBadInput(string seconds)
    {
        using var server = Listen(out var source);

        await Assert.ThrowsAsync<BadInputException>(() => InspectAsync([source, "--seconds", seconds]));
    }

    public void Dispose()
    {
        _output.Dispose();
        _folder.Dispose();
    }

    private static TcpListener Listen(out string source)
    {
        var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        source = $"tcp:{server.LocalEndpoint}";
        return server;
    }

    private Task<int> InspectAsync(string[] arguments, CancellationToken interrupt = default) =>
        MavlinkCommand.Create().Parse(["inspect", .. arguments]).InvokeAsync(
            new InvocationConfiguration
            {
                Output = _output,
                Error = TextWriter.Null,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            },
            interrupt);
}
