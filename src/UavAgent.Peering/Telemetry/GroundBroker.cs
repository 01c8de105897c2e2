using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Telemetry;

/// <summary>The MQTT 5 server that collects a fleet's telemetry. Not a record, so that it never prints its password.</summary>
/// <param name="address">HOST:PORT.</param>
internal sealed class GroundBroker(string address)
{
    /// <summary>TLS to a server whose certificate names its host. Dates count, so it may fail until the clock is set.</summary>
    public bool UseTls { get; init; }

    /// <summary>A PEM file of the CAs to trust instead of the system's. It implies <see cref="UseTls"/>.</summary>
    public string? CaFile { get; init; }

    /// <summary>Mutual TLS under the fleet's CA, instead of <see cref="UseTls"/>. It needs no clock.</summary>
    public NodeCredentials? FleetCredentials { get; init; }

    /// <summary>The node's name, unless given.</summary>
    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>Generous, for a satellite link.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <exception cref="BadInputException">The address or the CA file is wrong.</exception>
    public BrokerAccess AccessFor(string node, TimeSpan? keepAlive = null)
    {
        var roots = CaFile is null ? null : ReadRoots(CaFile);
        return new BrokerAccess(address, node)
        {
            Tls = () => Tls(roots),
            Timeout = Timeout,
            KeepAlive = keepAlive,
            Time = Time,
            User = User,
            Password = Password,
        };
    }

    private static X509Certificate2Collection ReadRoots(string file)
    {
        const string Remedy = "Name a PEM file with the certificate of the CA that certified the broker.";
        X509Certificate2Collection roots = [];
        try
        {
            roots.ImportFromPemFile(file);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadInputException($"The ground broker's CA file '{file}' cannot be read: {failure.Message} {Remedy}");
        }

        return roots.Count > 0
            ? roots
            : throw new BadInputException($"The ground broker's CA file '{file}' holds no certificate. {Remedy}");
    }

    private SslClientAuthenticationOptions? Tls(X509Certificate2Collection? roots)
    {
        if (FleetCredentials is not null)
        {
            return FleetTls.Client(FleetCredentials, broker =>
            {
                if (broker.Role is NodeRole.Anchor or NodeRole.Ferry)
                {
                    throw new RefusedException($"{broker} answered in place of the ground broker");
                }
            });
        }

        if (!UseTls && roots is null)
        {
            return null;
        }

        // No downloads of certificates or revocation lists: they would cross the uplink outside the budget.
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };
        if (roots is not null)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(roots);
        }

        return new SslClientAuthenticationOptions { TargetHost = HostPort.Parse(address)!.Host, CertificateChainPolicy = policy };
    }
}
