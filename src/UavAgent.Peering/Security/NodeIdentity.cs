using System.Security.Cryptography.X509Certificates;
using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Security;

/// <summary>What a certificate of the fleet says: the name is its CN, and the role its OU.</summary>
/// <param name="Role">Null for an external broker, which relays contacts and cannot make one.</param>
/// <param name="Serial">Upper-case hex. A revocation names this.</param>
internal sealed record NodeIdentity(string Name, NodeRole? Role, string Serial)
{
    private const string CommonNameOid = "2.5.4.3";
    private const string UnitOid = "2.5.4.11";

    /// <summary>Reads a subject, without checking who signed it. Null if it is not one of ours.</summary>
    public static NodeIdentity? Of(X509Certificate2 certificate)
    {
        var parts = certificate.SubjectName.EnumerateRelativeDistinguishedNames()
            .Where(part => !part.HasMultipleElements)
            .ToLookup(part => part.GetSingleElementType().Value, part => part.GetSingleElementValue());
        if (parts[CommonNameOid].ToList() is not [{ } name] || !FleetPlan.IsValidName(name))
        {
            return null;
        }

        return parts[UnitOid].ToList() switch
        {
            ["anchor"] => new NodeIdentity(name, NodeRole.Anchor, certificate.SerialNumber),
            ["ferry"] => new NodeIdentity(name, NodeRole.Ferry, certificate.SerialNumber),
            ["broker"] => new NodeIdentity(name, Role: null, certificate.SerialNumber),
            _ => null,
        };
    }

    public static string UnitOf(NodeRole? role) => role switch
    {
        NodeRole.Anchor => "anchor",
        NodeRole.Ferry => "ferry",
        _ => "broker",
    };

    public override string ToString() => $"{UnitOf(Role)} {Name}";
}
