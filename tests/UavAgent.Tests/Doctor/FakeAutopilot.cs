using System.Net;
using System.Net.Sockets;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Tests.Doctor;

/// <summary>A flight controller with a fix, on loopback TCP. Like a serial line, it serves only its first client.</summary>
internal sealed class FakeAutopilot : IAsyncDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly FrameWriter _writer = new(new MavlinkAddress(3, 1));
    private readonly Dictionary<string, float> _parameters;
    private readonly Mission _mission;
    private readonly Task _running;

    public FakeAutopilot(Dictionary<string, float> parameters, Mission mission)
    {
        (_parameters, _mission) = (parameters, mission);
        _listener.Start();
        _running = ServeAsync();
    }

    public string Source => $"tcp:{_listener.LocalEndpoint}";

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task ServeAsync()
    {
        using var client = await _listener.AcceptSocketAsync(_stop.Token);
        var (parser, buffer) = (new FrameParser(), new byte[4096]);
        for (uint bootMs = 60_000; ; bootMs += 20)
        {
            var requests = client.Available > 0 ? parser.Parse(buffer.AsSpan(0, client.Receive(buffer))) : [];
            IMessage[] messages =
            [
                new Heartbeat(ComponentType.Quadrotor, AutopilotKind.ArduPilot, BaseModes.None, 0, SystemStatus.Standby),
                new GpsRawInt(0, GpsFix.Fix3D, 0, 0, 0, 0, 0, 0, 0, SatellitesVisible: 12),
                new EkfStatusReport(EkfEstimates.AbsolutePosition, 0, 0, 0, 0, 0),
                new GlobalPositionInt(bootMs, -353_600_000, 1_491_600_000, 0, 0, 0, 0, 0, 0),
                .. requests.Select(Answer).OfType<IMessage>(),
            ];
            await client.SendAsync(messages.SelectMany(message => _writer.Write(message)).ToArray(), _stop.Token);
            await Task.Delay(20, _stop.Token);
        }
    }

    private IMessage Answer(Frame frame) => frame.Message switch
    {
        CommandLong command =>
            new CommandAck(command.Command, CommandResult.Accepted, 0, 0, frame.Sender.System, frame.Sender.Component),
        ParamRequestRead read when _parameters.TryGetValue(read.ParamId, out var value) =>
            new ParamValue(read.ParamId, value, 9, 1000, 0),
        MissionRequestList => new MissionCount(frame.Sender.System, frame.Sender.Component, (ushort)_mission.Items.Count),
        MissionRequestInt item => _mission.Items[item.Seq].ToMessage(frame.Sender, item.Seq),
        _ => null,
    };
}
