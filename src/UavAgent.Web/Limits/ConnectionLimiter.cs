using System.Net;
using System.Text;
using Microsoft.AspNetCore.Connections;

namespace UavAgent.Web.Limits;

/// <summary>
/// Keeps one client from taking every connection. It works below HTTP, because an idle connection sends no request.
/// </summary>
internal sealed class ConnectionLimiter(LimitOptions limits)
{
    private readonly Dictionary<Client, int> _open = [];
    private readonly byte[] _refusal = Encoding.ASCII.GetBytes(
        "HTTP/1.1 429 Too Many Requests\r\nRetry-After: 5\r\nConnection: close\r\nContent-Type: application/json\r\n\r\n"
        + "{\"error\":\"connectionsPerClient\","
        + $"\"message\":\"One device may open {limits.ConnectionsPerClient} connections.\"}}\n");

    public async Task HandleAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var client = Client.Of((connection.RemoteEndPoint as IPEndPoint)?.Address, limits);
        try
        {
            if (Count(client, +1) <= limits.ConnectionsPerClient || client.IsExempt)
            {
                await next(connection);
            }
            else
            {
                await connection.Transport.Output.WriteAsync(_refusal);
            }
        }
        finally
        {
            Count(client, -1);
        }
    }

    private int Count(Client client, int change)
    {
        lock (_open)
        {
            var count = _open[client] = _open.GetValueOrDefault(client) + change;
            if (count == 0)
            {
                _open.Remove(client);
            }

            return count;
        }
    }
}
