using System.Net;
using System.Net.Sockets;

namespace UavAgent.Mavlink.Links;

/// <summary>TCP or UDP, to one peer.</summary>
internal sealed class SocketConnection(Socket socket) : IConnection
{
    public static async Task<IConnection> OpenAsync(Socket socket, EndPoint remote, CancellationToken cancellation)
    {
        try
        {
            await socket.ConnectAsync(remote, cancellation);
            return new SocketConnection(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        int count;
        do
        {
            count = await socket.ReceiveAsync(buffer, cancellation);
        }
        while (count == 0 && socket.SocketType == SocketType.Dgram);

        return count > 0 ? count : throw new EndOfStreamException("The other end closed the connection.");
    }

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation) =>
        await socket.SendAsync(frame, cancellation);

    public ValueTask DisposeAsync()
    {
        socket.Dispose();
        return ValueTask.CompletedTask;
    }
}
