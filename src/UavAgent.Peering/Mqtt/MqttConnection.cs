using System.Buffers;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using UavAgent.Peering.Wire;

namespace UavAgent.Peering.Mqtt;

/// <summary>
/// MQTT 5 packets over TCP or TLS, encoded and decoded by MQTTnet. It stands in for MQTTnet's client and transport, which
/// limit neither a packet's size nor the queue behind a slow handler, and wait for CONNACK before they send anything.
/// One task receives; any may send.
/// </summary>
internal sealed class MqttConnection : IDisposable
{
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    private readonly MeteredStream _wire;
    private readonly PacketReader _reader = new();
    private readonly ArrayBufferWriter<byte> _outgoing = new();
    private readonly SemaphoreSlim _sending = new(1);
    private Stream _stream;

    public MqttConnection(Socket socket)
    {
        // Buffer sizes are left alone: setting them turns off the kernel's tuning.
        socket.NoDelay = true;
        _stream = _wire = new MeteredStream(socket);
    }

    public MqttPacketFormatterAdapter Formatter { get; } = new(MqttProtocolVersion.V500, new MqttBufferWriter(256, 4096));

    /// <summary>On the wire, TLS included.</summary>
    public long BytesReceived => _wire.Received;

    public long BytesSent => _wire.Sent;

    public static async Task<MqttConnection> DialAsync(
        string hostPort, TimeSpan limit, TimeProvider time, CancellationToken cancellation)
    {
        var endPoint = HostPort.Parse(hostPort) ?? throw new IOException("the address is not HOST:PORT");
        using var deadline = new Deadline(limit, time, cancellation);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(endPoint, deadline.Token);
            return new MqttConnection(socket);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Whether an exception is one of the ways in which a connection ends, rather than a bug.</summary>
    public static bool IsFailure(Exception exception) =>
        exception is IOException or SocketException or AuthenticationException or RefusedException
            or OperationCanceledException or ObjectDisposedException;

    public static string Describe(Exception failure) => failure switch
    {
        OperationCanceledException => "no answer in time",
        ObjectDisposedException => "the connection was closed",
        BadPacketException => failure.Message,
        _ => failure.GetBaseException().Message,
    };

    /// <summary>Starts TLS as a client, unless there are no settings for it.</summary>
    public async Task SecureAsync(SslClientAuthenticationOptions? tls, CancellationToken cancellation)
    {
        if (tls is null)
        {
            return;
        }

        try
        {
            await StartTls().AuthenticateAsClientAsync(tls, cancellation);
        }
        catch (AuthenticationException failure)
        {
            throw new RefusedException($"TLS failed: {failure.GetBaseException().Message}");
        }
    }

    /// <returns>The certificate whose key the client holds.</returns>
    public async Task<X509Certificate2?> AcceptTlsAsync(SslServerAuthenticationOptions tls, CancellationToken cancellation)
    {
        var stream = StartTls();
        await stream.AuthenticateAsServerAsync(tls, cancellation);
        return stream.RemoteCertificate as X509Certificate2;
    }

    public async ValueTask<MqttPacket> ReceiveAsync(CancellationToken cancellation)
    {
        var received = await _reader.ReadAsync(_stream, cancellation);
        try
        {
            return Formatter.Decode(received) ?? throw new InvalidDataException();
        }
        catch (Exception failure)
        {
            // MQTTnet's decoder reports bad input with whichever exception the bad index or string happens to cause.
            throw new BadPacketException(
                PeerFault.Malformed, "a packet is not valid MQTT 5; is TLS on at one end only?", failure);
        }
    }

    /// <summary>Receives as a client: a broker's refusal of anything becomes a <see cref="RefusedException"/>.</summary>
    public async ValueTask<MqttPacket> ReceiveFromBrokerAsync(CancellationToken cancellation) =>
        await ReceiveAsync(cancellation) switch
        {
            MqttConnAckPacket { ReasonCode: not MqttConnectReasonCode.Success } no =>
                throw Refusal(no.ReasonString, no.ReasonCode),
            MqttSubAckPacket { ReasonCodes: [> MqttSubscribeReasonCode.GrantedQoS2 and var code] } no =>
                throw Refusal(no.ReasonString, code),
            MqttPubAckPacket { ReasonCode: >= MqttPubAckReasonCode.UnspecifiedError } no =>
                throw Refusal(no.ReasonString, no.ReasonCode),
            MqttDisconnectPacket no => throw Refusal(no.ReasonString, no.ReasonCode),
            var packet => packet,
        };

    public async ValueTask<MqttPublishPacket> ReceivePublishAsync(CancellationToken cancellation)
    {
        while (true)
        {
            if (await ReceiveFromBrokerAsync(cancellation) is MqttPublishPacket publish)
            {
                return publish;
            }
        }
    }

    /// <summary>Sends the packets in one write. A connection whose write was cancelled is of no more use.</summary>
    public async ValueTask SendAsync(MqttPacket[] packets, CancellationToken cancellation)
    {
        await _sending.WaitAsync(cancellation);
        try
        {
            _outgoing.ResetWrittenCount();
            foreach (var packet in packets)
            {
                var encoded = Formatter.Encode(packet);
                _outgoing.Write(encoded.Packet);
                _outgoing.Write(MqttPackets.Flatten(encoded.Payload).Span);
            }

            await _stream.WriteAsync(_outgoing.WrittenMemory, cancellation);
        }
        finally
        {
            _sending.Release();
        }
    }

    /// <summary>
    /// Closes so that what was sent can still be read: closing a socket with unread input resets it, and the other end then
    /// loses the reason. Nobody else may be receiving.
    /// </summary>
    public async Task CloseAsync(MqttPacket? lastWords)
    {
        using var deadline = new CancellationTokenSource(Linger);
        try
        {
            if (lastWords is not null)
            {
                await SendAsync([lastWords], deadline.Token);
            }

            _wire.Socket.Shutdown(SocketShutdown.Send);
            await _wire.CopyToAsync(Stream.Null, deadline.Token);
        }
        catch (Exception failure) when (IsFailure(failure) || failure is NotSupportedException)
        {
            // The other end is gone or slow, or the stream is closed already. There is nothing more to do for it.
        }

        Dispose();
    }

    /// <summary>Breaks the connection from any thread. Whoever is reading or writing gets an exception.</summary>
    public void Abort() => _wire.Dispose();

    public void Dispose()
    {
        _wire.Dispose();
        _stream.Dispose();
    }

    private static RefusedException Refusal(string? reason, Enum code) =>
        new($"the broker refused: {(string.IsNullOrEmpty(reason) ? code.ToString() : Packet.Printable(reason))}");

    private SslStream StartTls()
    {
        var stream = new SslStream(_wire);
        _stream = stream;
        return stream;
    }
}
