using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Security;

/// <summary>Mutual TLS within a fleet. Certificates name nodes, not hosts, because addresses change in the field.</summary>
internal static class FleetTls
{
    /// <summary>Accepts as the broker only the anchor itself, or a broker that the fleet's CA has certified.</summary>
    public static SslClientAuthenticationOptions Client(PeerOptions options, string anchor) =>
        Client(options.Credentials!, broker =>
        {
            if (broker.Role is not null && (broker.Role, broker.Name) != (NodeRole.Anchor, anchor))
            {
                throw new RefusedException($"{broker} answered in place of anchor {anchor}");
            }

            ThrowIfRevoked(options, broker);
        });

    /// <param name="check">Throws a <see cref="RefusedException"/> for a member of the fleet that is not the broker.</param>
    public static SslClientAuthenticationOptions Client(NodeCredentials credentials, Action<NodeIdentity> check) => new()
    {
        TargetHost = "",
        ClientCertificateContext = credentials.Context,
        CertificateChainPolicy = credentials.ChainPolicy(),
        AllowTlsResume = false,
        RemoteCertificateValidationCallback = (_, certificate, _, errors) =>
        {
            check(credentials.Identify(certificate as X509Certificate2));
            return (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None;
        },
    };

    /// <summary>
    /// The handshake only proves that the client holds its certificate's key. <see cref="IdentifyClient"/> must follow, before
    /// anything is read: a node that is refused there can be told why, which a TLS alert cannot do.
    /// </summary>
    public static SslServerAuthenticationOptions Server(NodeCredentials credentials) => new()
    {
        ServerCertificateContext = credentials.Context,
        ClientCertificateRequired = true,
        CertificateChainPolicy = credentials.ChainPolicy(),
        AllowTlsResume = false,
        RemoteCertificateValidationCallback = (_, certificate, _, _) => certificate is not null,
    };

    /// <returns>The client's name.</returns>
    /// <exception cref="RefusedException">The client is foreign, revoked, or not a node.</exception>
    public static string IdentifyClient(PeerOptions options, X509Certificate2? certificate)
    {
        var client = options.Credentials!.Identify(certificate);
        ThrowIfRevoked(options, client);
        return client.Role is not null ? client.Name : throw new RefusedException($"{client} is not a node");
    }

    private static void ThrowIfRevoked(PeerOptions options, NodeIdentity identity)
    {
        if (options.IsRevoked(identity.Serial))
        {
            throw new RefusedException($"the certificate of {identity.Name} is revoked");
        }
    }
}
