using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using UavAgent.Core;
using UavAgent.Fleet.Members;
using UavAgent.Peering.Security;

namespace UavAgent.Fleet.Bundles;

/// <summary>
/// One member's folder. Its key is written once. Any other file is replaced only while it is still as it was written, which
/// <c>bundle.json</c> records, so an operator's edits are never lost.
/// </summary>
internal sealed class Bundle(string folder, Member member)
{
    private const int FormatVersion = 1;

    private string Stem => member.Role is null ? "broker" : "node";

    private string KeyPath => Path.Combine(folder, $"{Stem}.key");

    private string CertificatePath => Path.Combine(folder, $"{Stem}.crt");

    private string ManifestPath => Path.Combine(folder, "bundle.json");

    public bool HasKey => File.Exists(KeyPath);

    /// <summary>Gives a new member its key and certificate, or takes up those of a run that was interrupted.</summary>
    /// <returns>The certificate's serial.</returns>
    /// <exception cref="BadInputException">Some other key is in the way.</exception>
    public string Certify(FleetAuthority authority)
    {
        if (!HasKey)
        {
            var issued = member.Role is { } role ? authority.Issue(member.Name, role) : authority.IssueBroker(member.Name);
            PrivateFile.Replace(CertificatePath, issued.CertificatePem, durable: true);
            PrivateFile.Create(KeyPath, issued.KeyPem);
            return issued.Serial;
        }

        return LeftBy(authority) ?? throw new BadInputException(
            $"{KeyPath} exists, and is not a key that this fleet gave {member.Name}. Keys are never overwritten: move it away.");
    }

    /// <returns>The edited files that are now out of date. The new text of each is beside it, as NAME.new.</returns>
    public IReadOnlyList<string> Write(Dictionary<string, string> files, int revision)
    {
        var written = ReadHashes();
        List<string> kept = [];
        foreach (var (name, text) in files)
        {
            var path = Path.GetFullPath(name, Path.GetFullPath(folder));
            var (found, wanted) = (File.Exists(path) ? Hash(File.ReadAllBytes(path)) : null, Hash(Encoding.UTF8.GetBytes(text)));
            var before = written.GetValueOrDefault(name);
            if (found != wanted && (found is null || found == before))
            {
                PrivateFile.Replace(path, text);
            }
            else if (found != wanted && before != wanted)
            {
                PrivateFile.Replace($"{path}.new", text);
                kept.Add(path);
            }

            written[name] = wanted;
        }

        PrivateFile.Replace(ManifestPath, FleetJson.Write(new Manifest(FormatVersion, member.Name, revision, written)));
        return kept;
    }

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private string? LeftBy(FleetAuthority authority)
    {
        try
        {
            using var certificate = X509Certificate2.CreateFromPemFile(CertificatePath, KeyPath);
            using var issuer = X509Certificate2.CreateFromPem(authority.CertificatePem);
            var identity = certificate.Issuer == issuer.Subject ? NodeIdentity.Of(certificate) : null;
            return (identity?.Name, identity?.Role) == (member.Name, member.Role) ? identity!.Serial : null;
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Without a manifest, every file that differs counts as edited.</summary>
    private Dictionary<string, string> ReadHashes()
    {
        try
        {
            return FleetJson.Read<Manifest>(File.ReadAllText(ManifestPath)).Sha256;
        }
        catch (Exception error) when (error is JsonException or FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
    }

    private sealed record Manifest(int Format, string Name, int Revision, Dictionary<string, string> Sha256);
}
