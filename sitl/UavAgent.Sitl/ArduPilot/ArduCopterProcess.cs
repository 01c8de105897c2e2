using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using UavAgent.Core;
using UavAgent.Mavlink.Frames;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.ArduPilot;

/// <summary>
/// One ArduCopter SITL process and its <see cref="Pilot"/>. It cannot outlive the harness: ArduPilot exits when its parent is
/// gone, and will not boot unless it can connect SERIAL0 to us.
/// </summary>
internal sealed class ArduCopterProcess : IAutopilot
{
    private readonly string _binary;
    private readonly VehiclePlan _plan;
    private readonly string _folder;
    private readonly TcpListener _groundStation = new(IPAddress.Loopback, 0);

    // ArduPilot cannot be told "any port". A bound socket that never listens keeps ours from other takers, even in a reboot.
    private readonly Socket _reservation = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private volatile Pilot _pilot;
    private volatile bool _gpsWorks = true;

    /// <param name="folder">Its working folder, for its parameters and its log.</param>
    public ArduCopterProcess(string binary, VehiclePlan plan, string folder)
    {
        (_binary, _plan, _folder, _pilot) = (binary, plan, folder, new Pilot(plan));
        _groundStation.Start();
        _reservation.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _reservation.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        Port = ((IPEndPoint)_reservation.LocalEndPoint!).Port;
    }

    public int Port { get; }

    public VehicleView View => _pilot.View;

    public void Reboot() => _pilot.WantsReboot = true;

    public void SetGps(bool working) => _gpsWorks = working;

    public async Task RunAsync(CancellationToken cancellation)
    {
        Directory.CreateDirectory(_folder);
        await File.WriteAllTextAsync(Path.Combine(_folder, "copter.parm"), Parameters(), cancellation);
        using var process = new ChildProcess(StartInfo(), Path.Combine(_folder, "ardupilot.log"));
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var flying = FlyAsync(ended.Token);
        var first = await Task.WhenAny(flying, process.WaitForExitAsync(cancellation));
        await ended.CancelAsync();
        await flying.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;

        // Ctrl+C reaches ArduPilot a moment before it reaches us.
        await Task.Delay(TimeSpan.FromMilliseconds(200), cancellation);
        throw new RunFailedException($"The ArduPilot of {_plan.Name} {process.Obituary()}");
    }

    public void Dispose()
    {
        _groundStation.Dispose();
        _reservation.Dispose();
    }

    private string Parameters() =>
        Resources.Text("copter.parm")
        + string.Create(CultureInfo.InvariantCulture, $"\nBATT_CAPACITY {_plan.BatteryMilliampHours}\n");

    private ProcessStartInfo StartInfo()
    {
        FormattableString[] options =
        [
            $"--model=+", $"--defaults=copter.parm", $"--speedup={_plan.Speedup}", $"--sysid={_plan.SystemId}",
            $"--home={_plan.Home.Latitude:F7},{_plan.Home.Longitude:F7},{VehiclePlan.GroundAltitude},0",
            $"--serial0=tcpclient:{_groundStation.LocalEndpoint}", $"--serial1=tcp:{Port}", $"--rc-in-port={Port}",
        ];
        return new ProcessStartInfo(_binary, options.Select(FormattableString.Invariant)) { WorkingDirectory = _folder };
    }

    /// <summary>Each connection is one boot.</summary>
    private async Task FlyAsync(CancellationToken cancellation)
    {
        var buffer = new byte[4096];
        while (true)
        {
            using var link = await _groundStation.AcceptSocketAsync(cancellation);
            var (parser, writer) = (new FrameParser(), new FrameWriter(Pilot.Address));
            try
            {
                link.NoDelay = true;
                while (await link.ReceiveAsync(buffer, cancellation) is > 0 and var count)
                {
                    _pilot.WantsGps = _gpsWorks;
                    foreach (var answer in parser.Parse(buffer.AsSpan(0, count)).SelectMany(_pilot.Handle))
                    {
                        await link.SendAsync(writer.Write(answer), cancellation);
                    }
                }
            }
            catch (SocketException)
            {
                // A reboot may reset the connection instead of closing it.
            }

            _pilot = new Pilot(_plan);
        }
    }
}
