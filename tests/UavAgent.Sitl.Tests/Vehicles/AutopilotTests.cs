using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.ArduPilot;
using UavAgent.Sitl.Emulator;
using UavAgent.Sitl.Tests.Emulator;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Tests.Vehicles;

/// <summary>
/// What a companion sees through a reboot and a loss of GPS. The same steps run on the emulator and, when ARDUPILOT_SITL names
/// a binary, on ArduCopter: that is what keeps the emulator true.
/// </summary>
public sealed class AutopilotTests
{
    [Theory]
    [InlineData("emulator")]
    [InlineData("ardupilot")]
    public async Task Reboot_InFlight_ClosesTheLinkForgetsRatesAndFliesTheKeptMission(string kind)
    {
        await using var flight = await Flight.StartAsync(kind);
        var first = await Companion.ConnectAsync(flight.Autopilot.Port);
        await first.SendAsync(Bench.Stream(MessageId.GlobalPositionInt, 250_000));
        await first.HearAsync<GlobalPositionInt>(position => position.RelativeAlt > 25_000);

        flight.Autopilot.Reboot();
        await first.Closed.WaitAsync(Eventually.Limit);

        var second = await Companion.ConnectAsync(flight.Autopilot.Port);
        await second.HearAsync<Heartbeat>(
            heartbeat => heartbeat.SystemStatus == SystemStatus.Active && heartbeat.CustomMode == (uint)CopterMode.Auto);
        await second.SendAsync(new MissionRequestList(1, 1));
        await second.HearAsync<MissionCount>(count => count.Count == 3);
        Assert.Empty(second.All.OfType<GlobalPositionInt>());
        await Eventually.True(() => flight.Autopilot.View.Phase == FlightPhase.Flying);
    }

    [Theory]
    [InlineData("emulator")]
    [InlineData("ardupilot")]
    public async Task SetGps_LostInFlight_LandsWithABadEstimateAndFliesAgainOnItsReturn(string kind)
    {
        await using var flight = await Flight.StartAsync(kind);
        var companion = await Companion.ConnectAsync(flight.Autopilot.Port);
        await companion.SendAsync(new RequestDataStream(1, 1, 0, 2, 1));
        await companion.HearAsync<MissionCurrent>(current => current.Seq == 2);

        flight.Autopilot.SetGps(working: false);

        await companion.HearAsync<GpsRawInt>(gps => gps.FixType == GpsFix.NoFix);
        await companion.HearAsync<EkfStatusReport>(report => (int)report.Flags == 37);
        await companion.HearAsync<Heartbeat>(
            heartbeat => heartbeat is { CustomMode: (uint)CopterMode.Land, SystemStatus: SystemStatus.Critical });
        await companion.HearAsync<MissionCurrent>(current => current == new MissionCurrent(2, 2, MissionState.NotStarted));
        await companion.HearAsync<EkfStatusReport>(report => (int)report.Flags == 167);
        await companion.HearAsync<GlobalPositionInt>(position => position.Lat != 0);
        await companion.HearAsync<SystemTime>(time => time.TimeUnixUsec > 0);
        await companion.HearAsync<MissionCurrent>(current => current == new MissionCurrent(0, 2, MissionState.NotStarted));
        await Eventually.True(() => flight.Autopilot.View.Phase == FlightPhase.Landed);

        flight.Autopilot.SetGps(working: true);

        await companion.HearAsync<EkfStatusReport>(report => (int)report.Flags == 831);
        await Eventually.True(() => flight.Autopilot.View.Phase == FlightPhase.Flying);
    }

    private sealed class Flight : IAsyncDisposable
    {
        private readonly TempFolder _folder = new();
        private readonly CancellationTokenSource _power = new();
        private readonly Task _running;

        private Flight(string binary)
        {
            Autopilot = binary is null
                ? new EmulatedAutopilot(Bench.Plan(), TimeProvider.System)
                : new ArduCopterProcess(binary, Bench.Plan(), _folder.Path);
            _running = Autopilot.RunAsync(_power.Token);
        }

        public IAutopilot Autopilot { get; }

        public static async Task<Flight> StartAsync(string kind)
        {
            var binary = Environment.GetEnvironmentVariable("ARDUPILOT_SITL");
            Assert.SkipWhen(
                kind == "ardupilot" && string.IsNullOrEmpty(binary), "Set ARDUPILOT_SITL to an ArduCopter SITL binary.");
            var flight = new Flight(kind == "ardupilot" ? Path.GetFullPath(binary) : null);
            await Eventually.True(() => flight.Autopilot.View.Phase == FlightPhase.Flying || flight._running.IsCompleted);
            await (flight._running.IsCompleted ? flight._running : Task.CompletedTask);
            return flight;
        }

        public async ValueTask DisposeAsync()
        {
            await _power.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _running);
            Autopilot.Dispose();
            _power.Dispose();
            _folder.Dispose();
        }
    }

    /// <summary>Lives until the autopilot hangs up.</summary>
    private sealed class Companion
    {
        private readonly Socket _socket;
        private readonly FrameWriter _writer = new(Bench.Companion);
        private readonly ConcurrentQueue<IMessage> _heard = new();
        private int _passed;

        private Companion(Socket socket)
        {
            _socket = socket;
            Closed = ListenAsync();
        }

        public Task Closed { get; }

        public IEnumerable<IMessage> All => _heard;

        public static async Task<Companion> ConnectAsync(int port)
        {
            Companion companion = null;
            await Eventually.True(async () =>
            {
                var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                await Task.WhenAny(socket.ConnectAsync(IPAddress.Loopback, port));
                companion = new Companion(socket);
                await Eventually.True(() => companion.Closed.IsCompleted || companion.All.Any());
                return companion.All.Any();
            });
            return companion;
        }

        public async Task SendAsync(IMessage message) => await _socket.SendAsync(_writer.Write(message));

        /// <summary>Waits for such a message to come after the one that the previous call found.</summary>
        public async Task HearAsync<T>(Func<T, bool> wanted)
        {
            int Find() => Array.FindIndex([.. _heard], _passed, message => message is T typed && wanted(typed));
            await Eventually.True(() => Find() >= 0, $"the right {typeof(T).Name}");
            _passed = Find();
        }

        private async Task ListenAsync()
        {
            using var socket = _socket;
            var (parser, buffer) = (new FrameParser(), new byte[4096]);
            try
            {
                while (await socket.ReceiveAsync(buffer) is > 0 and var count)
                {
                    parser.Parse(buffer.AsSpan(0, count)).ForEach(frame => _heard.Enqueue(frame.Message));
                }
            }
            catch (SocketException)
            {
                // Never connected, or reset.
            }
        }
    }
}
