using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Links;

public sealed class NetworkConnectionTests
{
    private static readonly TimeProvider Clock = TimeProvider.System;

    [Fact]
    public async Task FlightLink_TcpRefusedThenClosedByAReboot_ConnectsEachTime()
    {
        using var server = Bound(SocketType.Stream);
        var link = Link(new TcpSource("127.0.0.1", PortOf(server)));
        await using var running = new Background(link.RunAsync);
        await Eventually.True(() => link.State.Problem?.StartsWith("Nothing listens", StringComparison.Ordinal) == true);

        server.Listen();
        for (var boot = 0; boot < 2; boot++)
        {
            var downloads = link.State.Counters.MissionDownloads;
            await using var autopilot = Background.Autopilot(async stop => new SocketConnection(await server.AcceptAsync(stop)));

            await Eventually.True(() =>
                link.State is { LinkUp: true, Position: not null } state && state.Counters.MissionDownloads > downloads);
            await Eventually.True(async () => await link.ReadParameterAsync("SERIAL2_PROTOCOL") == 2);
        }

        Assert.InRange(link.State.Counters.Connections, 2, int.MaxValue);
    }

    [Fact]
    public async Task FlightLink_UdpOut_SpeaksFirstSoThatTheAutopilotCanAnswer()
    {
        using var server = Bound(SocketType.Dgram);
        await using var autopilot =
            Background.Autopilot(_ => Task.FromResult<IConnection>(new UdpListenConnection(server, Clock)));
        var link = Link(new UdpOutSource("127.0.0.1", PortOf(server)));
        await using var running = new Background(link.RunAsync);

        await Eventually.True(() => link.State is { Autopilot.System: 7, Position: not null, Mission: not null });
    }

    [Fact]
    public async Task FlightLink_UdpPortTakenAtFirst_SaysSoAndListensOnceItIsFree()
    {
        using var squatter = Bound(SocketType.Dgram);
        var port = PortOf(squatter);
        var link = Link(new UdpListenSource("127.0.0.1", port));
        await using var running = new Background(link.RunAsync);
        await Eventually.True(() => link.State.Problem?.StartsWith("Another program", StringComparison.Ordinal) == true);

        squatter.Close();
        await Eventually.True(() => link.State.Counters.Connections > 0);
        await using var autopilot = Background.Autopilot(stop => new UdpOutSource("127.0.0.1", port).OpenAsync(Clock, stop));

        await Eventually.True(() => link.State is { Problem: null, Position: not null, Mission: not null });
    }

    [Fact]
    public async Task WriteAsync_AfterAStrayDatagram_StillReachesTheFirstPeer()
    {
        using var server = Bound(SocketType.Dgram);
        await using var connection = new UdpListenConnection(server, new FakeTimeProvider());
        using Socket autopilot = Bound(SocketType.Dgram), stray = Bound(SocketType.Dgram);
        var buffer = new byte[16];
        foreach (var peer in new[] { autopilot, stray })
        {
            peer.SendTo([], server.LocalEndPoint);
            peer.SendTo([1], server.LocalEndPoint);
            Assert.Equal(1, await connection.ReadAsync(buffer, default));
        }

        await connection.WriteAsync(new byte[3], default);

        Assert.Equal(3, await autopilot.ReceiveAsync(buffer).WaitAsync(Eventually.Limit));
    }

    private static FlightLink Link(MavlinkSource source) => new(source, new(), Clock, NullLogger.Instance);

    private static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint).Port;

    private static Socket Bound(SocketType type)
    {
        var socket = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}
