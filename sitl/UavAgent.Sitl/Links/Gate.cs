using System.Buffers;
using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;

namespace UavAgent.Sitl.Links;

/// <summary>
/// A radio or satellite link: a TCP relay on loopback with a limited rate, which can go down.
/// <list type="number">
/// <item>While the link is down nothing crosses it: no byte, no close and no reset. Each end has to notice the silence.</item>
/// <item>A connection that both ends kept open carries on when the link returns, as TCP does.</item>
/// <item>One that an end gave up meanwhile is closed then, and what that end had sent is lost.</item>
/// </list>
/// </summary>
internal sealed class Gate : IAsyncDisposable
{
    private const int MaxConnections = 256;
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(25);
    private static readonly PipeOptions InFlight = new(
        pauseWriterThreshold: 256 << 10, resumeWriterThreshold: 128 << 10, minimumSegmentSize: 32 << 10);

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closing = new();
    private readonly Func<IPEndPoint?> _target;
    private readonly Func<bool> _isUp;
    private readonly Throttle _throttle;
    private readonly Task _accepting;
    private long _bytes;

    /// <param name="target">The far end, or null while it is not running.</param>
    public Gate(Func<IPEndPoint?> target, Func<bool> isUp, Throttle throttle)
    {
        (_target, _isUp, _throttle) = (target, isUp, throttle);
        _listener.Start();
        Address = (IPEndPoint)_listener.LocalEndpoint;
        _accepting = AcceptAsync();
    }

    public IPEndPoint Address { get; }

    /// <summary>What has crossed, in both directions together.</summary>
    public long Bytes => Interlocked.Read(ref _bytes);

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _accepting;
        _listener.Dispose();
        _closing.Dispose();
    }

    private static bool IsEnd(Exception error) =>
        error is OperationCanceledException or SocketException or ObjectDisposedException;

    private async Task AcceptAsync()
    {
        List<Task> relays = [];
        while (!_closing.IsCancellationRequested)
        {
            try
            {
                relays.Add(RelayAsync(await _listener.AcceptSocketAsync(_closing.Token)));
                relays.RemoveAll(relay => relay.IsCompleted);
                if (relays.Count >= MaxConnections)
                {
                    await Task.WhenAny(relays);
                }
            }
            catch (Exception error) when (IsEnd(error))
            {
                // Either the gate is closing, or a client reset its connection before it was accepted.
            }
        }

        await Task.WhenAll(relays);
    }

    private async Task RelayAsync(Socket client)
    {
        using var near = client;
        using var far = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
        using var nearGaveUp = CancellationTokenSource.CreateLinkedTokenSource(ended.Token);
        using var farGaveUp = CancellationTokenSource.CreateLinkedTokenSource(ended.Token);
        var (outward, inward) = (new Pipe(InFlight), new Pipe(InFlight));
        List<Task> pumps = [ReceiveAsync(near, outward.Writer, nearGaveUp)];
        try
        {
            near.NoDelay = true;
            await UntilAsync(() => _isUp() && _target() is not null, nearGaveUp.Token);
            await far.ConnectAsync(_target() ?? throw new SocketException((int)SocketError.HostDown), nearGaveUp.Token);
            pumps.Add(ReceiveAsync(far, inward.Writer, farGaveUp));
            Task[] directions =
                [SendAsync(outward.Reader, far, nearGaveUp.Token), SendAsync(inward.Reader, near, farGaveUp.Token)];
            pumps.AddRange(directions);
            if ((await Task.WhenAny(directions)).IsCompletedSuccessfully)
            {
                await Task.WhenAll(directions).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await UntilAsync(_isUp, ended.Token);
        }
        catch (Exception error) when (IsEnd(error))
        {
            // Closing both sockets tells whoever is left.
        }

        await ended.CancelAsync();
        await Task.WhenAll(pumps).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task ReceiveAsync(Socket from, PipeWriter inFlight, CancellationTokenSource gaveUp)
    {
        try
        {
            while (await from.ReceiveAsync(inFlight.GetMemory(), gaveUp.Token) is > 0 and var count)
            {
                inFlight.Advance(count);
                await inFlight.FlushAsync(gaveUp.Token);
            }
        }
        catch (Exception error) when (IsEnd(error))
        {
            // A reset ends the stream as a close does.
        }

        if (!_isUp())
        {
            await gaveUp.CancelAsync();
        }

        await inFlight.CompleteAsync();
    }

    private async Task SendAsync(PipeReader inFlight, Socket to, CancellationToken cancellation)
    {
        while (await inFlight.ReadAsync(cancellation) is { Buffer: { IsEmpty: false } waiting })
        {
            var burst = waiting.Slice(0, Math.Min(waiting.Length, _throttle.BurstBytes));
            await Task.Delay(_throttle.Reserve(burst.Length), cancellation);
            await UntilAsync(_isUp, cancellation);
            Interlocked.Add(ref _bytes, burst.Length);
            await to.SendAsync(burst.IsSingleSegment ? burst.First : burst.ToArray(), cancellation);
            inFlight.AdvanceTo(burst.End);
        }

        await UntilAsync(_isUp, cancellation);
        to.Shutdown(SocketShutdown.Send);
    }

    private static async Task UntilAsync(Func<bool> condition, CancellationToken cancellation)
    {
        while (!condition())
        {
            await Task.Delay(CheckInterval, cancellation);
        }

        cancellation.ThrowIfCancellationRequested();
    }
}
