using System.Net.Sockets;

namespace UavAgent.Peering.Mqtt;

/// <summary>Counts bytes beneath TLS, where even part of a record shows that the peer is alive.</summary>
internal sealed class MeteredStream(Socket socket) : NetworkStream(socket, ownsSocket: true)
{
    private long _received;
    private long _sent;

    public long Received => Interlocked.Read(ref _received);

    public long Sent => Interlocked.Read(ref _sent);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await base.ReadAsync(buffer, cancellationToken);
        Interlocked.Add(ref _received, count);
        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Interlocked.Add(ref _sent, buffer.Length);
        return base.WriteAsync(buffer, cancellationToken);
    }
}
