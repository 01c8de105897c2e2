using System.Net.Sockets;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// Counts bytes beneath TLS, where even part of a record shows that the peer is alive. It reads ahead, because TLS asks for one
/// 16 KB record at a time and each would be a system call.
/// </summary>
internal sealed class MeteredStream(Socket socket) : NetworkStream(socket, ownsSocket: true)
{
    private readonly byte[] _ahead = new byte[80_000];
    private Memory<byte> _unread;
    private long _received;
    private long _sent;

    public long Received => Interlocked.Read(ref _received);

    public long Sent => Interlocked.Read(ref _sent);

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_unread.IsEmpty)
        {
            _unread = _ahead.AsMemory(0, await base.ReadAsync(_ahead, cancellationToken));
            Interlocked.Add(ref _received, _unread.Length);
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Interlocked.Add(ref _sent, buffer.Length);
        return base.WriteAsync(buffer, cancellationToken);
    }
}
