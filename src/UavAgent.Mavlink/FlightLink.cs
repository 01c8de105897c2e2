using System.Net.Sockets;
using Microsoft.Extensions.Logging;
using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink;

/// <summary>
/// The agent's link to its flight controller, and the one seam to MAVLink. It drives a <see cref="CompanionComputer"/> over a
/// real connection, which it opens again after any error or a long silence. Every member may be used from any thread.
/// </summary>
internal sealed class FlightLink(MavlinkSource source, FlightLinkOptions options, TimeProvider clock, ILogger logger)
{
    /// <summary>An unplugged serial port and a half-open socket both stay open and say nothing.</summary>
    public static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(10);

    private const int LongestDatagram = 65536;
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FirstHeartbeatDue = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private readonly CompanionComputer _companion = new(options, speaksFirst: source is UdpOutSource);
    private readonly FlightLinkLog _log = new(source, logger);
    private readonly long _started = clock.GetTimestamp();
    private readonly byte[] _buffer = new byte[LongestDatagram];
    private string? _fault;
    private TimeSpan? _lastByte;
    private TimeSpan? _lastFrame;
    private long _bytes;
    private long _frames;
    private int _connections;

    public VehicleState State
    {
        get
        {
            lock (_gate)
            {
                var state = _companion.Snapshot(Now);
                return state with
                {
                    LinkUp = state.LinkUp && _fault is null,
                    Problem = _fault ?? state.Problem ?? (state.LinkUp ? null : WhyNoHeartbeat()),
                    Counters = state.Counters with
                    {
                        BytesReceived = _bytes,
                        FramesReceived = _frames,
                        Connections = _connections,
                    },
                };
            }
        }
    }

    private TimeSpan Now => clock.GetElapsedTime(_started);

    /// <summary>
    /// Runs until cancelled, then returns. Faults of the link show in <see cref="State"/> and are never thrown.
    /// </summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await using var connection = await WithinAsync(limit => source.OpenAsync(clock, limit), cancellation);
                await ConverseAsync(connection, cancellation);
            }
            catch (Exception error)
            {
                // Serial drivers fail with exceptions of many types, and none of them may stop the agent.
                if (!cancellation.IsCancellationRequested)
                {
                    Fail(error);
                }
            }

            var pause = source is FileSource ? Timeout.InfiniteTimeSpan : RetryAfter;
            await Task.Delay(pause, clock, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Queues a line for the ground station, cut to 50 bytes. See <see cref="GroundReports"/> for the limits.</summary>
    public void SendStatusText(string text, Severity severity = Severity.Info)
    {
        lock (_gate)
        {
            _companion.Reports.Say(text, severity);
        }
    }

    /// <summary>Shows a figure on the ground station from now on. There is room for 16 names of 10 ASCII characters.</summary>
    public void SetNamedValue(string name, double value)
    {
        lock (_gate)
        {
            _companion.Reports.Set(name, (float)value);
        }
    }

    /// <summary>
    /// A parameter's value, or null after five seconds without one, which is how ArduPilot says it has none such.
    /// </summary>
    public async Task<float?> ReadParameterAsync(string name, CancellationToken cancellation = default)
    {
        var answer = new TaskCompletionSource<float>(TaskCreationOptions.RunContinuationsAsynchronously);
        Action<float> onValue = answer.SetResult;
        lock (_gate)
        {
            _companion.Parameters.Read(name, onValue);
        }

        try
        {
            var value = await answer.Task.WaitAsync(Patience, clock, cancellation);
            return float.IsNaN(value) ? null : value;
        }
        catch (TimeoutException)
        {
            return null;
        }
        finally
        {
            lock (_gate)
            {
                _companion.Parameters.Cancel(onValue);
            }
        }
    }

    private async Task ConverseAsync(IConnection connection, CancellationToken cancellation)
    {
        var parser = new FrameParser();
        var opened = Now;
        lock (_gate)
        {
            _connections++;
            _companion.Restart(opened);
        }

        using var closing = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var timer = new PeriodicTimer(Tick, clock);
        var read = connection.ReadAsync(_buffer, closing.Token).AsTask();
        Task tick = timer.WaitForNextTickAsync(closing.Token).AsTask();
        try
        {
            while (true)
            {
                if (await Task.WhenAny(read, tick) == read && !tick.IsCompleted)
                {
                    var count = await read;
                    Receive(count, parser.Parse(_buffer.AsSpan(0, count)));
                    read = connection.ReadAsync(_buffer, closing.Token).AsTask();
                }
                else
                {
                    await tick;
                    Receive(0, Now - _lastByte >= Tick ? parser.Flush() : []);
                    ThrowIfSilent(opened, read);
                    _log.Update(State, Now);
                    tick = timer.WaitForNextTickAsync(closing.Token).AsTask();
                }

                await SendAsync(connection, cancellation);
            }
        }
        finally
        {
            await closing.CancelAsync();
            await ((Task)read).WaitAsync(Patience, clock, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Receive(int bytes, List<Frame> frames)
    {
        lock (_gate)
        {
            var now = Now;
            _bytes += bytes;
            _lastByte = bytes > 0 ? now : _lastByte;
            foreach (var frame in frames)
            {
                (_lastFrame, _fault) = (now, null);
                _frames++;
                options.OnFrame?.Invoke(frame);
                _companion.Handle(frame, now);
            }
        }
    }

    private async Task SendAsync(IConnection connection, CancellationToken cancellation)
    {
        List<byte[]> frames;
        lock (_gate)
        {
            frames = _companion.Poll(Now);
        }

        foreach (var frame in frames)
        {
            await WithinAsync(
                async limit =>
                {
                    await connection.WriteAsync(frame, limit);
                    return frame.Length;
                },
                cancellation);
        }
    }

    private async Task<T> WithinAsync<T>(Func<CancellationToken, Task<T>> operation, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(Patience, clock);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        return await operation(limit.Token);
    }

    private void ThrowIfSilent(TimeSpan opened, Task read)
    {
        // When it was this process that stalled, frames are waiting to be read.
        var heard = _lastFrame > opened ? _lastFrame : opened;
        if (Now - heard >= SilenceLimit && !(read.IsCompleted && Now - _lastByte >= SilenceLimit) && source is not FileSource)
        {
            throw new TimeoutException(WhyNoHeartbeat());
        }
    }

    private string? WhyNoHeartbeat()
    {
        var now = Now;
        return source switch
        {
            _ when now < FirstHeartbeatDue => null,
            _ when now - _lastFrame < Telemetry.Lifetime => options.SystemId is { } system
                ? $"MAVLink is arriving, but no heartbeat of vehicle {system}. Check the autopilot's system id."
                : "MAVLink is arriving, but no autopilot's heartbeat. Check that this link leads to the flight controller.",
            _ when now - _lastByte < Telemetry.Lifetime =>
                "Bytes are arriving, but they are not MAVLink. Check the baud rate, and that SERIALn_PROTOCOL is 2.",
            SerialSource => "Nothing is arriving. Check the power, that TX goes to RX, and that SERIALn_PROTOCOL is 2.",
            TcpSource => "Nothing is arriving. An autopilot's TCP port serves one client: check that no other has it.",
            _ => "Nothing is arriving. Check that the autopilot or router uses this address and port.",
        };
    }

    private void Fail(Exception error)
    {
        lock (_gate)
        {
            _fault = error switch
            {
                OperationCanceledException => "The other end does not respond. Check the address or the cable.",
                SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                    "Nothing listens there. Check the address, and that the autopilot or router is running.",
                SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse } =>
                    "Another program has this port. Stop it, or choose another port.",
                _ => error.Message.TrimEnd('.') + ".",
            };
        }

        _log.Update(State, Now);
    }
}
