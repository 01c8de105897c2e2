using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Security;

/// <summary>A certificate and its private key, as PEM. A class, not a record, so that printing it cannot print the key.</summary>
internal sealed class IssuedCertificate(string certificatePem, string keyPem, string serial)
{
    public string CertificatePem { get; } = certificatePem;

    public string KeyPem { get; } = keyPem;

    public string Serial { get; } = serial;
}

/// <summary>
/// The fleet's own certificate authority, on ECDSA P-256. It touches no file. A Pi boots in the past, so its certificates
/// are valid from before 1970 and never expire, which satisfies an external broker too; a lost node is revoked instead.
/// </summary>
internal sealed class FleetAuthority : IDisposable
{
    private static readonly DateTimeOffset Always = new(1969, 1, 1, 0, 0, 0, TimeSpan.Zero);

    // RFC 5280's date for "no expiry".
    private static readonly DateTimeOffset Never = new(9999, 12, 31, 23, 59, 59, TimeSpan.Zero);

    private readonly X509Certificate2 _certificate;
    private readonly ECDsa _key;

    private FleetAuthority(X509Certificate2 certificate, ECDsa key) => (_certificate, _key) = (certificate, key);

    public string CertificatePem => _certificate.ExportCertificatePem() + "\n";

    public string KeyPem => _key.ExportPkcs8PrivateKeyPem() + "\n";

    public static FleetAuthority Create()
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

        // The random part lets an operator tell two fleets' certificates apart.
        var request = new CertificateRequest(
            $"CN=UavAgent fleet {RandomNumberGenerator.GetHexString(8)}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, true));
        return new FleetAuthority(Sign(request, request.SubjectName, key), key);
    }

    /// <exception cref="BadInputException">The two are not an authority's certificate and its key.</exception>
    public static FleetAuthority Load(string certificatePem, string keyPem)
    {
        const string Remedy = "Restore both from the backup of the fleet's folder.";
        try
        {
            using var paired = X509Certificate2.CreateFromPem(certificatePem, keyPem);
            return IsAuthority(paired) && paired.GetECDsaPrivateKey() is { } key
                ? new FleetAuthority(X509Certificate2.CreateFromPem(certificatePem), key)
                : throw new BadInputException($"'{paired.Subject}' is not the certificate of a fleet's CA. {Remedy}");
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw new BadInputException($"The fleet CA's certificate and key are damaged, or do not belong together. {Remedy}");
        }
    }

    public static bool IsAuthority(X509Certificate2 certificate) =>
        certificate.Extensions.OfType<X509BasicConstraintsExtension>().Any(constraints => constraints.CertificateAuthority);

    /// <exception cref="BadInputException">The name cannot be a node's.</exception>
    public IssuedCertificate Issue(string name, NodeRole role) => IssueTo(name, role);

    /// <summary>For an external broker that several anchors share. One anchor's own can use that anchor's certificate.</summary>
    public IssuedCertificate IssueBroker(string name) => IssueTo(name, role: null);

    public void Dispose()
    {
        _certificate.Dispose();
        _key.Dispose();
    }

    private static X509Certificate2 Sign(CertificateRequest request, X500DistinguishedName issuer, ECDsa issuerKey)
    {
        // Positive, and with no leading zero, so that every tool prints the same 32 digits.
        var serial = RandomNumberGenerator.GetBytes(16);
        serial[0] = (byte)(0x40 | (serial[0] & 0x3F));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request.Create(issuer, X509SignatureGenerator.CreateForECDsa(issuerKey), Always, Never, serial);
    }

    private IssuedCertificate IssueTo(string name, NodeRole? role)
    {
        if (!FleetPlan.IsValidName(name))
        {
            throw new BadInputException($"'{name}' cannot name a node. Use 1 to 32 ASCII letters, digits, '-' or '_'.");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}, OU={NodeIdentity.UnitOf(role)}", key, HashAlgorithmName.SHA256);
        Oid server = new("1.3.6.1.5.5.7.3.1"), client = new("1.3.6.1.5.5.7.3.2");
        OidCollection uses = role switch
        {
            NodeRole.Anchor => [server, client],
            NodeRole.Ferry => [client],
            _ => [server],
        };
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(_certificate, true, false));
        using var certificate = Sign(request, _certificate.SubjectName, _key);
        return new IssuedCertificate(
            certificate.ExportCertificatePem() + "\n", key.ExportPkcs8PrivateKeyPem() + "\n", certificate.SerialNumber);
    }
}
