using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace UavAgent.Mavlink.Links;

/// <summary>Listens on a port and answers everyone heard lately, so a stray datagram cannot divert our replies.</summary>
internal sealed class UdpListenConnection(Socket socket, TimeProvider clock) : IConnection
{
    private const int MostPeers = 8;
    private static readonly TimeSpan PeerLifetime = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<EndPoint, long> _lastHeard = new();

    public static UdpListenConnection Open(IPEndPoint local, TimeProvider clock)
    {
        var socket = new Socket(local.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            socket.Bind(local);
            return new UdpListenConnection(socket, clock);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        SocketReceiveFromResult received;
        do
        {
            received = await socket.ReceiveFromAsync(buffer, socket.LocalEndPoint!, cancellation);
        }
        while (received.ReceivedBytes == 0);

        _lastHeard[received.RemoteEndPoint] = clock.GetTimestamp();
        if (_lastHeard.Count > MostPeers)
        {
            _lastHeard.TryRemove(_lastHeard.MinBy(peer => peer.Value));
        }

        return received.ReceivedBytes;
    }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation)
    {
        foreach (var (peer, heard) in _lastHeard)
        {
            if (clock.GetElapsedTime(heard) < PeerLifetime)
            {
                await socket.SendToAsync(frame, peer, cancellation);
            }
        }
    }

    public ValueTask DisposeAsync()
    {
        socket.Dispose();
        return ValueTask.CompletedTask;
    }
}
