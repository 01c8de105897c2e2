using System.Net;
using System.Net.Sockets;
using MQTTnet.Packets;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Tests.Support;

/// <summary>Stands between a dialer and an anchor on loopback, and mistreats what the anchor sends.</summary>
internal sealed class Proxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly IPEndPoint _target;
    private long _allowed = long.MaxValue;
    private long _passed;

    public Proxy(string target)
    {
        _target = IPEndPoint.Parse(target);
        _listener.Start();
        _ = AcceptAsync();
    }

    public string Address => _listener.LocalEndpoint.ToString();

    /// <summary>Cuts the connection once the allowance is used up, instead of stalling it.</summary>
    public bool Cuts { get; init; }

    /// <summary>How many times each packet is passed on. Needs plain TCP.</summary>
    public Func<Packet, int> Copies { get; init; }

    public long Passed => Interlocked.Read(ref _passed);

    /// <summary>Lets only so many more bytes through.</summary>
    public Proxy Allow(long bytes)
    {
        Interlocked.Exchange(ref _allowed, Passed + bytes);
        return this;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = RelayAsync(await _listener.AcceptSocketAsync(_stop.Token));
        }
    }

    private async Task RelayAsync(Socket dialer)
    {
        using var anchor = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using var near = new NetworkStream(dialer, ownsSocket: true);
        dialer.NoDelay = true;
        await anchor.ConnectAsync(_target);
        using var far = new NetworkStream(anchor);
        await Task.WhenAny(
            near.CopyToAsync(far, _stop.Token), Copies is null ? MeterAsync(far, near) : FilterAsync(anchor, dialer));
    }

    private async Task MeterAsync(Stream from, Stream to)
    {
        var buffer = new byte[64 * 1024];
        while (true)
        {
            var room = (int)Math.Min(buffer.Length, Interlocked.Read(ref _allowed) - Passed);
            if (room <= 0 && !Cuts)
            {
                await Task.Delay(2, _stop.Token);
                continue;
            }

            var count = room <= 0 ? 0 : await from.ReadAsync(buffer.AsMemory(0, room), _stop.Token);
            if (count == 0)
            {
                return;
            }

            // The allowance may have been cut during the read.
            for (var sent = 0; sent < count;)
            {
                var part = (int)Math.Clamp(Interlocked.Read(ref _allowed) - Passed, 0, count - sent);
                Interlocked.Add(ref _passed, part);
                await (part > 0 ? to.WriteAsync(buffer.AsMemory(sent, part), _stop.Token).AsTask() : Task.Delay(2, _stop.Token));
                sent += part;
            }
        }
    }

    private async Task FilterAsync(Socket anchor, Socket dialer)
    {
        using MqttConnection from = new(anchor), to = new(dialer);
        while (true)
        {
            var mqtt = await from.ReceiveAsync(_stop.Token);
            var copies = mqtt is MqttPublishPacket publish && Packet.TryParse(MqttPackets.PayloadOf(publish), out var packet)
                ? Copies(packet)
                : 1;
            await to.SendAsync([.. Enumerable.Repeat(mqtt, copies)], _stop.Token);
        }
    }
}
