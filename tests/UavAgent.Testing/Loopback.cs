using System.Net;
using System.Net.Sockets;

namespace UavAgent.Testing;

internal static class Loopback
{
    /// <summary>
    /// For a server that cannot be given port 0, or must come back on the same port. It is below the range from which the kernel
    /// picks, so that no other test is given it during a restart.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = Random.Shared.Next(20_000, 32_000);
            using var probe = new TcpListener(IPAddress.Loopback, port);
            try
            {
                probe.Start();
                return port;
            }
            catch (SocketException failure) when (failure.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                continue;
            }
        }
    }
}
