using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Security;

/// <summary>A node's certificate and key, and the fleet's CA, by which it judges others. Dates play no part in that.</summary>
internal sealed class NodeCredentials
{
    private const string Remedy = "Copy it again from the bundle that `uav-agent fleet init` wrote for this node.";
    private const int MaxFileBytes = 64 * 1024;

    private readonly X509Certificate2 _authority;

    private NodeCredentials(X509Certificate2 authority, X509Certificate2 certificate, NodeIdentity identity, NodeRole role)
    {
        _authority = authority;
        (Name, Role, Serial) = (identity.Name, role, identity.Serial);

        // Windows' TLS cannot use a key that exists only in memory.
        Certificate = OperatingSystem.IsWindows()
            ? X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), null)
            : certificate;
        Context = SslStreamCertificateContext.Create(Certificate, additionalCertificates: null, offline: true);
    }

    public string Name { get; }

    public NodeRole Role { get; }

    public string Serial { get; }

    public X509Certificate2 Certificate { get; }

    public SslStreamCertificateContext Context { get; }

    /// <exception cref="BadInputException">A file is missing or wrong. The message names it, and never quotes it.</exception>
    public static NodeCredentials Load(string caFile, string certFile, string keyFile)
    {
        List<string> problems = [];
        Pem[] files = [Read(caFile, problems), Read(certFile, problems), Read(keyFile, problems)];
        return problems.Count == 0 ? Parse(files[0], files[1], files[2]) : throw new BadInputException(problems);
    }

    public static NodeCredentials FromPem(string caPem, string certificatePem, string keyPem) => Parse(
        new Pem("The CA's certificate", caPem),
        new Pem("The node's certificate", certificatePem),
        new Pem("The node's key", keyPem));

    /// <summary>Trusts the fleet's CA alone, and never fetches anything that a certificate points to.</summary>
    public X509ChainPolicy ChainPolicy() => ChainPolicy(_authority);

    /// <exception cref="RefusedException">The certificate is not one of this fleet's.</exception>
    public NodeIdentity Identify(X509Certificate2? certificate) =>
        certificate is not null && IsIssuedBy(_authority, certificate) && NodeIdentity.Of(certificate) is { } identity
            ? identity
            : throw new RefusedException($"the certificate shown to {Name} is not from its fleet's CA");

    public byte[] Sign(ReadOnlySpan<byte> statement)
    {
        using var key = Certificate.GetECDsaPrivateKey()!;
        return key.SignData(statement, HashAlgorithmName.SHA256);
    }

    /// <exception cref="RefusedException">The certificate is foreign, or its key did not sign the statement.</exception>
    public NodeIdentity IdentifySigner(
        ReadOnlySpan<byte> certificateDer, ReadOnlySpan<byte> statement, ReadOnlySpan<byte> signature)
    {
        try
        {
            using var certificate = X509CertificateLoader.LoadCertificate(certificateDer);
            var identity = Identify(certificate);
            using var key = certificate.GetECDsaPublicKey();
            return key?.VerifyData(statement, signature, HashAlgorithmName.SHA256) == true
                ? identity
                : throw new RefusedException($"the greeting was not signed with the key of {identity}");
        }
        catch (CryptographicException)
        {
            throw new RefusedException($"{Name} needs a certificate from its fleet's CA, and was shown none that it can read");
        }
    }

    private static Pem Read(string file, List<string> problems)
    {
        try
        {
            using var reader = new StreamReader(file);
            var text = new char[MaxFileBytes];
            return new Pem(file, new string(text, 0, reader.ReadBlock(text)));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            problems.Add(failure switch
            {
                FileNotFoundException or DirectoryNotFoundException => $"{file} does not exist. {Remedy}",
                UnauthorizedAccessException =>
                    $"{file} cannot be read. Make it a file that belongs to the user who runs the agent.",
                _ => $"'{file}' cannot be read: {failure.Message} {Remedy}",
            });
            return new Pem(file, "");
        }
    }

    private static NodeCredentials Parse(Pem ca, Pem node, Pem key)
    {
        var authority = ParseCertificate(ca);
        if (!FleetAuthority.IsAuthority(authority))
        {
            throw new BadInputException($"{ca.Place} is not the certificate of a CA. {Remedy}");
        }

        using var certificate = ParseCertificate(node);
        using var publicKey = certificate.GetECDsaPublicKey();
        if (publicKey is null || NodeIdentity.Of(certificate) is not { Role: { } role } identity)
        {
            throw new BadInputException($"{node.Place} is not the certificate of an anchor or a ferry. {Remedy}");
        }

        if (!IsIssuedBy(authority, certificate))
        {
            throw new BadInputException($"{node.Place} is from another fleet: the CA in {ca.Place} did not issue it. {Remedy}");
        }

        try
        {
            return new NodeCredentials(authority, X509Certificate2.CreateFromPem(node.Text, key.Text), identity, role);
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw new BadInputException($"{key.Place} is not the unencrypted PEM private key of {identity}. {Remedy}");
        }
    }

    private static X509Certificate2 ParseCertificate(Pem pem)
    {
        try
        {
            return X509Certificate2.CreateFromPem(pem.Text);
        }
        catch (CryptographicException)
        {
            throw new BadInputException($"{pem.Place} holds no PEM certificate. {Remedy}");
        }
    }

    private static X509ChainPolicy ChainPolicy(X509Certificate2 authority) => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { authority },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
        VerificationFlags = X509VerificationFlags.IgnoreNotTimeValid,
    };

    private static bool IsIssuedBy(X509Certificate2 authority, X509Certificate2 certificate)
    {
        using var chain = new X509Chain { ChainPolicy = ChainPolicy(authority) };
        try
        {
            return chain.Build(certificate) && chain.ChainElements.Count == 2;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    private readonly record struct Pem(string Place, string Text);
}
