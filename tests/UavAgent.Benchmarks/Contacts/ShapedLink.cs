using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace UavAgent.Benchmarks.Contacts;

/// <summary>
/// Relays one connection on loopback, at a rate and with a delay in each direction. TCP's handshake is charged as one round
/// trip. There is no loss, no slow start and no TCP or IP header. Threads of its own keep it clear of the pool under test.
/// </summary>
internal sealed class ShapedLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly double _bytesPerSecond;
    private readonly TimeSpan _roundTrip;

    public ShapedLink(IPEndPoint target, double bytesPerSecond, TimeSpan roundTrip)
    {
        (_bytesPerSecond, _roundTrip) = (bytesPerSecond, roundTrip);
        _listener.Start();
        Run(() =>
        {
            using var near = _listener.AcceptSocket();
            using var far = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            near.NoDelay = true;
            far.Connect(target);
            var connected = _clock.Elapsed + roundTrip;
            Task.WaitAll(Run(() => Relay(near, far, connected)), Run(() => Relay(far, near, connected)));
        });
    }

    public IPEndPoint EndPoint => (IPEndPoint)_listener.LocalEndpoint;

    public void Dispose() => _listener.Dispose();

    private static Task Run(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Relay(Socket from, Socket to, TimeSpan freeAt)
    {
        using BlockingCollection<(TimeSpan Arrival, byte[] Bytes)> inFlight = [];
        var delivering = Run(() =>
        {
            foreach (var (arrival, bytes) in inFlight.GetConsumingEnumerable())
            {
                Thread.Sleep((int)Math.Ceiling(Math.Max(0, (arrival - _clock.Elapsed).TotalMilliseconds)));
                to.Send(bytes, SocketFlags.None, out _);
            }

            to.Shutdown(SocketShutdown.Send);
        });

        var buffer = new byte[16 * 1024];
        while (from.Receive(buffer, SocketFlags.None, out _) is > 0 and var count)
        {
            var now = _clock.Elapsed;
            freeAt = (now > freeAt ? now : freeAt) + TimeSpan.FromSeconds(count / _bytesPerSecond);
            inFlight.Add((freeAt + (_roundTrip / 2), buffer[..count]));
        }

        inFlight.CompleteAdding();
        delivering.Wait();
    }
}
