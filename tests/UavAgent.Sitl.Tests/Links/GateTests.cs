using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Sitl.Links;

namespace UavAgent.Sitl.Tests.Links;

public sealed class GateTests : IAsyncDisposable
{
    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly Gate _gate;
    private volatile bool _isUp = true;
    private int _checks;

    public GateTests()
    {
        _server.Start();
        _gate = new Gate(() => (IPEndPoint)_server.LocalEndpoint, IsUp, new Throttle(100_000_000, TimeProvider.System));
    }

    public async ValueTask DisposeAsync()
    {
        await _gate.DisposeAsync();
        _server.Dispose();
    }

    [Fact]
    public async Task Relay_LinkUp_CarriesAndCountsBothDirections()
    {
        using var client = await ConnectAsync(_gate);
        using var server = await AcceptAsync();
        var body = new byte[3_000_000];
        new Random(1).NextBytes(body);

        var received = ReadToEndAsync(server);
        await client.SendAsync(body);
        client.Shutdown(SocketShutdown.Send);
        Assert.Equal(body, await received);
        await server.SendAsync("thanks"u8.ToArray());
        server.Close();

        Assert.Equal("thanks"u8.ToArray(), await ReadToEndAsync(client));
        Assert.Equal(body.Length + 6, _gate.Bytes);
    }

    [Fact]
    public async Task Relay_LinkDownThenUp_IsSilentThenCarriesOn()
    {
        using var client = await ConnectAsync(_gate);
        using var server = await AcceptAsync();

        _isUp = false;
        await client.SendAsync("held"u8.ToArray());
        await AssertSilentAsync(server);
        _isUp = true;
        client.Shutdown(SocketShutdown.Send);

        Assert.Equal("held"u8.ToArray(), await ReadToEndAsync(server));
    }

    [Fact]
    public async Task Relay_ClosedWhileDown_LosesItsBytesAndTellsTheOtherEndOnlyOnReturn()
    {
        using var client = await ConnectAsync(_gate);
        using var server = await AcceptAsync();

        _isUp = false;
        await client.SendAsync("lost"u8.ToArray());
        client.Close();
        await AssertSilentAsync(server);
        _isUp = true;

        Assert.Empty(await ReadToEndAsync(server));
    }

    [Fact]
    public async Task Relay_AttemptAbandonedWhileDown_NeverReachesTheServer()
    {
        _isUp = false;
        using var ghost = await ConnectAsync(_gate);
        await ghost.SendAsync("ghost"u8.ToArray());
        ghost.Shutdown(SocketShutdown.Send);
        await ReadToEndAsync(ghost);
        using var patient = await ConnectAsync(_gate);
        await patient.SendAsync("patient"u8.ToArray());

        _isUp = true;
        using var server = await AcceptAsync();
        patient.Shutdown(SocketShutdown.Send);

        Assert.Equal("patient"u8.ToArray(), await ReadToEndAsync(server));
        Assert.False(_server.Pending());
    }

    [Fact]
    public async Task Relay_AnyBytes_BookTheirAirTime()
    {
        var throttle = new Throttle(1_000_000, new FakeTimeProvider());
        await using var gate = new Gate(() => (IPEndPoint)_server.LocalEndpoint, () => true, throttle);
        using var client = await ConnectAsync(gate);
        using var server = await AcceptAsync();

        await client.SendAsync(new byte[30_000]);
        client.Shutdown(SocketShutdown.Send);
        await ReadToEndAsync(server);

        Assert.Equal(30, throttle.Reserve(0).TotalMilliseconds, tolerance: 0.01);
    }

    private static async Task<Socket> ConnectAsync(Gate gate)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(gate.Address);
        return socket;
    }

    private static async Task<byte[]> ReadToEndAsync(Socket socket)
    {
        List<byte> all = [];
        var buffer = new byte[64 << 10];
        while (await socket.ReceiveAsync(buffer).WaitAsync(Eventually.Limit) is > 0 and var count)
        {
            all.AddRange(buffer.AsSpan(0, count));
        }

        return [.. all];
    }

    private Task<Socket> AcceptAsync() => _server.AcceptSocketAsync().WaitAsync(Eventually.Limit);

    private bool IsUp()
    {
        Interlocked.Increment(ref _checks);
        return _isUp;
    }

    /// <summary>
    /// Waits until the gate has found the link down many times over; by then it would have sent what it was going to.
    /// </summary>
    private async Task AssertSilentAsync(Socket socket)
    {
        var before = _checks;
        await Eventually.True(() => _checks > before + 20);
        Assert.False(socket.Poll(0, SelectMode.SelectRead));
    }
}
