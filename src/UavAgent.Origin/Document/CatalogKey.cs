using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using UavAgent.Core;
using UavAgent.Input;

namespace UavAgent.Origin;

/// <summary>
/// The ECDSA P-256 keys that sign and verify catalogs, and the revocations that are kept beside the private one.
/// </summary>
internal static class CatalogKey
{
    public const string RevokedFileName = "revoked.txt";

    private const int MaxFileBytes = 1 << 20;

    public static ECDsa Create() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    /// <exception cref="BadInputException">The file holds no unencrypted P-256 private key in PEM form.</exception>
    public static ECDsa LoadPrivate(string path) => Load(path, signs: true);

    /// <summary>Takes a public key, a private key or a certificate.</summary>
    /// <exception cref="BadInputException">The file holds no P-256 key in PEM form.</exception>
    public static ECDsa LoadPublic(string path) => Load(path, signs: false);

    /// <summary>Reads <c>revoked.txt</c> beside a key: one hex serial number a line, and comments after <c>#</c>.</summary>
    /// <returns>Null if there is no such file.</returns>
    /// <exception cref="BadInputException">A line is not a serial number.</exception>
    public static IReadOnlyList<string>? RevokedBeside(string keyPath)
    {
        var path = Path.Combine(Path.GetDirectoryName(keyPath) ?? "", RevokedFileName);
        if (!File.Exists(path))
        {
            return null;
        }

        SortedSet<string> serials = new(StringComparer.Ordinal);
        foreach (var (index, line) in TextFile.ReadAll(path, MaxFileBytes).ReplaceLineEndings("\n").Split('\n').Index())
        {
            var serial = line.Split('#')[0].Trim().Replace(":", "", StringComparison.Ordinal).ToUpperInvariant();
            if (serial.Length > 0)
            {
                serials.Add(CatalogRules.IsSerial(serial)
                    ? serial
                    : throw new BadInputException($"{path} line {index + 1}: found {Spelling.Quote(line)}. "
                        + "Write a serial number in hex; start a comment with #."));
            }
        }

        return [.. serials];
    }

    private static ECDsa Load(string path, bool signs)
    {
        var pem = TextFile.ReadAll(path, MaxFileBytes);
        ECDsa? key = null;
        try
        {
            if (!pem.Contains(" KEY-----", StringComparison.Ordinal))
            {
                using var certificate = X509Certificate2.CreateFromPem(pem);
                key = certificate.GetECDsaPublicKey();
            }
            else
            {
                (key = ECDsa.Create()).ImportFromPem(pem);
            }

            if (key?.ExportParameters(includePrivateParameters: signs).Curve.Oid.Value == ECCurve.NamedCurves.nistP256.Oid.Value)
            {
                return key!;
            }
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            // Every way of being the wrong file has the one remedy below.
        }

        key?.Dispose();
        throw new BadInputException(
            $"{path}: this is not an unencrypted ECDSA P-256 {(signs ? "private" : "public")} key in PEM form. "
            + "Use the catalog key that `uav-agent fleet init` wrote.");
    }
}
