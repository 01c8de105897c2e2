using System.Security.Cryptography;
using System.Text;
using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Origin;
using UavAgent.Peering.Security;

namespace UavAgent.Fleet;

/// <summary>
/// The secrets of a fleet. The CA's key and the catalog's never leave their folder. Not a record, lest it be printed.
/// </summary>
internal sealed class FleetKeys : IDisposable
{
    public const string CatalogKeyName = "catalog.key";

    private const int SecretDigits = 64;
    private const string Restore = "Restore it from the backup of the fleet's folder: nodes would not accept a new one.";

    private readonly string _folder;
    private readonly bool _isNewFleet;

    /// <param name="isNewFleet">Only then is a missing key made.</param>
    /// <exception cref="BadInputException">A key is missing or damaged.</exception>
    public FleetKeys(string folder, bool isNewFleet)
    {
        (_folder, _isNewFleet) = (folder, isNewFleet);
        using var spareCatalogKey = CatalogKey.Create();
        using var catalogKey = CatalogKey.LoadPrivate(Ensure(CatalogKeyName, spareCatalogKey.ExportPkcs8PrivateKeyPem() + "\n"));
        CatalogPublicPem = catalogKey.ExportSubjectPublicKeyInfoPem() + "\n";
        (WifiKey, MeshPassword) = (Secret("wifi.key"), Secret("mesh.key"));

        using var spare = FleetAuthority.Create();
        Authority = FleetAuthority.Load(
            TextFile.ReadAll(Ensure("ca.crt", spare.CertificatePem)), TextFile.ReadAll(Ensure("ca.key", spare.KeyPem)));
    }

    public FleetAuthority Authority { get; }

    public string CatalogPublicPem { get; }

    public string WifiKey { get; }

    public string MeshPassword { get; }

    /// <summary>Not secret. It keeps two fleets' networks apart.</summary>
    public string FleetId => Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(CatalogPublicPem)), 0, 3);

    public void Dispose() => Authority.Dispose();

    private string Secret(string name)
    {
        var path = Ensure(name, RandomNumberGenerator.GetHexString(SecretDigits, lowercase: true) + "\n");
        return TextFile.ReadAll(path).Trim() is { Length: SecretDigits } secret && secret.All(char.IsAsciiHexDigit)
            ? secret
            : throw new BadInputException($"{path} is not {SecretDigits} hexadecimal digits. {Restore}");
    }

    private string Ensure(string name, string fresh)
    {
        var path = Path.Combine(_folder, name);
        if (!File.Exists(path))
        {
            PrivateFile.Create(path, _isNewFleet ? fresh : throw new BadInputException($"{path} is missing. {Restore}"));
        }

        return path;
    }
}
