using System.Buffers.Binary;
using System.Threading.Channels;
using UavAgent.Core.Bodies;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Links;

/// <summary>
/// Chooses each packet of a link only when the connection can take it: acknowledgements, then requests, then messages, then
/// chunks. So nothing waits behind more chunks than the one window that has already left.
/// </summary>
/// <param name="released">The totals of the two receive windows, to acknowledge.</param>
internal sealed class LinkSender(Route route, IBodyStore store, int maxMessageBytes, Func<(long Messages, long Chunks)> released)
{
    private readonly Channel<(PacketKind Kind, byte[] Body)> _requests =
        Channel.CreateBounded<(PacketKind, byte[])>(16 * BodyFetcher.MaxFetches);

    private readonly Channel<bool> _wake = Channel.CreateBounded<bool>(1);
    private (long Messages, long Chunks) _acknowledged;
    private volatile bool _beatDue;
    private volatile bool _stopped;
    private string? _farewell;
    private long _bytes;

    public MessageOutbox Messages { get; } = new(2L * maxMessageBytes);

    public BodyServer Bodies { get; } = new(store);

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Queues a Request or a Cancel, unless too many wait already.</summary>
    public bool TryQueue(PacketKind kind, byte[] body) => _requests.Writer.TryWrite((kind, body));

    /// <summary>Says that there may be something to send.</summary>
    public void Wake() => _wake.Writer.TryWrite(true);

    /// <summary>Makes sure that some packet is sent, as a sign of life.</summary>
    public void Beat()
    {
        _beatDue = true;
        Wake();
    }

    /// <param name="farewell">If given, messages leave as far as their window allows, and then a Bye with this reason.</param>
    public void Stop(string? farewell)
    {
        _farewell = farewell;
        _stopped = true;
        Wake();
    }

    /// <param name="welcome">The listener's greeting, which is its first packet. A dialer has already sent its own.</param>
    public async Task RunAsync(byte[]? welcome)
    {
        var builder = new PacketBuilder(route.Contact, firstSequence: welcome is null ? 1u : 0u);
        using var bodies = Bodies;
        if (welcome is not null)
        {
            await SendAsync(builder.Build(PacketKind.Welcome, welcome));
        }

        while (!_stopped)
        {
            var next = NextAck(builder) ?? NextRequest(builder) ?? Messages.NextPacket(builder) ?? bodies.NextPacket(builder);
            if (next is { } packet)
            {
                await SendAsync(packet);
            }
            else
            {
                await _wake.Reader.ReadAsync();
            }
        }

        if (_farewell is not null)
        {
            while (Messages.NextPacket(builder) is { } packet)
            {
                await SendAsync(packet);
            }

            await SendAsync(Packet.Bye(route.Contact, _farewell).ToArray());
        }
    }

    private ValueTask SendAsync(ReadOnlyMemory<byte> packet)
    {
        _beatDue = false;
        Interlocked.Add(ref _bytes, packet.Length);
        return route.SendAsync(packet);
    }

    private ReadOnlyMemory<byte>? NextAck(PacketBuilder builder)
    {
        var totals = released();
        if (totals == _acknowledged && !_beatDue)
        {
            return null;
        }

        _acknowledged = totals;
        BinaryPrimitives.WriteInt64BigEndian(builder.Body, totals.Messages);
        BinaryPrimitives.WriteInt64BigEndian(builder.Body[sizeof(long)..], totals.Chunks);
        return builder.Finish(PacketKind.Ack, Packet.AckBytes);
    }

    private ReadOnlyMemory<byte>? NextRequest(PacketBuilder builder)
    {
        if (!_requests.Reader.TryRead(out var request))
        {
            return null;
        }

        return builder.Build(request.Kind, request.Body);
    }
}
