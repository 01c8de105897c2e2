using System.Net.Security;
using System.Text;
using MQTTnet.Packets;
using UavAgent.Core;

namespace UavAgent.Peering.Mqtt;

/// <summary>How a node reaches a broker that is not its own.</summary>
/// <exception cref="BadInputException">The address is not HOST:PORT.</exception>
internal sealed class BrokerAccess(string address, string node)
{
    public string Address { get; } = HostPort.Parse(address) is not null
        ? address
        : throw new BadInputException(
            $"The broker's address '{address}' is not HOST:PORT. Write it as in broker.example.org:8883.");

    public required Func<SslClientAuthenticationOptions?> Tls { get; init; }

    /// <summary>For each step of connecting, and for silence afterwards.</summary>
    public required TimeSpan Timeout { get; init; }

    public required TimeProvider Time { get; init; }

    /// <summary>The longest that the node may stay silent, where that is longer than <see cref="Timeout"/>.</summary>
    public TimeSpan? KeepAlive { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    public Task<MqttConnection> DialAsync(CancellationToken cancellation) =>
        MqttConnection.DialAsync(Address, Timeout, Time, cancellation);

    /// <summary>Logs in, and sends a first packet without waiting to be accepted.</summary>
    public async Task LogInAsync(MqttConnection connection, MqttPacket first, CancellationToken cancellation)
    {
        var connect = MqttPackets.Connect(node, KeepAlive ?? Timeout);
        connect.Username = User ?? node;
        connect.Password = Password is null ? null : Encoding.UTF8.GetBytes(Password);
        using var deadline = new Deadline(Timeout, Time, cancellation);
        await connection.SecureAsync(Tls(), deadline.Token);
        await connection.SendAsync([connect, first], deadline.Token);
    }
}
