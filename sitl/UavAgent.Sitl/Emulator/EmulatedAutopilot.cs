using System.Net;
using System.Net.Sockets;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Emulator;

/// <summary>
/// Runs a <see cref="Copter"/> against the clock and puts its port on TCP. As on a serial line, there is one client at a time,
/// and what nobody reads is lost.
/// </summary>
internal sealed class EmulatedAutopilot : IAutopilot
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(50);

    private readonly VehiclePlan _plan;
    private readonly TimeProvider _time;
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly byte[] _buffer = new byte[4096];
    private Socket? _client;
    private volatile bool _rebootIsDue;
    private volatile bool _gpsWorks = true;

    public EmulatedAutopilot(VehiclePlan plan, TimeProvider time)
    {
        (_plan, _time, View) = (plan, time, new VehicleView(plan.Home));
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
    }

    public int Port { get; }

    public VehicleView View { get; private set; }

    public void Reboot() => _rebootIsDue = true;

    public void SetGps(bool working) => _gpsWorks = working;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var ticks = new PeriodicTimer(Tick, _time);
        while (true)
        {
            var booted = _time.GetTimestamp();
            var copter = new Copter(_plan, _time.GetUtcNow());
            var port = new TelemetryPort(copter, _plan);
            while (!_rebootIsDue && await ticks.WaitForNextTickAsync(cancellation))
            {
                copter.GpsWorks = _gpsWorks;
                while (copter.Clock + Step <= _time.GetElapsedTime(booted) * _plan.Speedup)
                {
                    port.Advance(Step);
                }

                View = copter.View;
                Exchange(port);
            }

            _rebootIsDue = false;
            HangUp();
        }
    }

    public void Dispose()
    {
        HangUp();
        _listener.Dispose();
    }

    private void Exchange(TelemetryPort port)
    {
        if (_client is null && _listener.Pending())
        {
            _client = _listener.AcceptSocket();
            _client.Blocking = false;
        }

        var (count, status) = (0, SocketError.WouldBlock);
        while (_client is not null && (count = _client.Receive(_buffer, SocketFlags.None, out status)) > 0)
        {
            port.Receive(_buffer.AsSpan(0, count));
        }

        if (status != SocketError.WouldBlock)
        {
            HangUp();
        }

        if (port.TakeOutput() is { Length: > 0 } output)
        {
            _client?.Send(output, SocketFlags.None, out _);
        }
    }

    private void HangUp()
    {
        _client?.Dispose();
        _client = null;
    }
}
