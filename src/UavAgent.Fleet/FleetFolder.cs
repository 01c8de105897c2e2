using System.Text.Json;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Fleet.Bundles;
using UavAgent.Fleet.Flight;
using UavAgent.Fleet.Members;
using UavAgent.Input;
using UavAgent.Origin;

namespace UavAgent.Fleet;

/// <param name="Plan">Null if the last anchor has been revoked.</param>
internal sealed record FleetChange(FleetRegister Before, FleetRegister After, FlightPlan? Plan, IReadOnlyList<string> Warnings);

/// <summary>
/// The operator's folder: <c>authority</c> holds the keys and the register, and <c>nodes</c> a bundle for each member.
/// Every change is an edit of the register, after which all bundles are brought up to date.
/// </summary>
internal sealed class FleetFolder(string root)
{
    public string Authority => Path.Combine(root, "authority");

    public string CatalogKeyPath => Path.Combine(Authority, FleetKeys.CatalogKeyName);

    public string Nodes => Path.Combine(root, "nodes");

    public bool Exists => File.Exists(RegisterPath);

    private string RegisterPath => Path.Combine(Authority, "register.json");

    public string BundleOf(string name) => Path.Combine(Nodes, name);

    /// <param name="edit">Given an empty register if there is no fleet here yet. It may be called twice.</param>
    /// <exception cref="BadInputException">The edit is refused, or the folder is damaged.</exception>
    public FleetChange Change(Func<FleetRegister, FleetRegister> edit)
    {
        if (root.Length == 0 || File.Exists(root))
        {
            throw new BadInputException($"--out: {Spelling.Quote(root)} is not a folder. Name a new folder, or the fleet's own.");
        }

        // An edit that is refused must leave nothing behind, not even the lock.
        edit(Load());
        using var held = Lock();
        var before = Load();
        using var keys = new FleetKeys(Authority, isNewFleet: !Exists);
        var fleet = edit(before);
        foreach (var member in fleet.Members.Where(member => member.Serial is null))
        {
            fleet = fleet.With(member with { Serial = new Bundle(BundleOf(member.Name), member).Certify(keys.Authority) });
        }

        if (FleetJson.Write(fleet) != FleetJson.Write(before))
        {
            fleet = fleet with { Revision = before.Revision + 1 };
            PrivateFile.Replace(RegisterPath, FleetJson.Write(fleet), durable: true);
        }

        Retire([.. fleet.Members.Where(member => member.Revoked)]);
        var plan = fleet.Anchors.Count > 0 ? new FlightPlan(fleet) : null;
        return new FleetChange(before, fleet, plan, plan is null
            ? ["The fleet has no anchor left, so the bundles are as they were. Add one with `fleet add --sites FILE`."]
            : [.. WriteBundles(fleet, plan, keys), .. FlightWarnings.Of(plan, fleet.Flight)]);
    }

    private static bool IsSound(Member member, int index) =>
        member is { Name: not null, Serial: not null } && FleetPlan.IsValidName(member.Name) && member.Number == index + 1
        && (member.Role == NodeRole.Anchor) == (member.Site?.Title is not null);

    private FleetRegister Load()
    {
        if (!Exists)
        {
            return new FleetRegister();
        }

        var text = TextFile.ReadAll(RegisterPath);
        try
        {
            if (FleetJson.Read<Versioned>(text).Format is > FleetRegister.FormatVersion and var format)
            {
                throw new BadInputException(
                    $"{RegisterPath} has format {format}, which this release cannot read. Install a newer one.");
            }

            var fleet = FleetJson.Read<FleetRegister>(text);
            return fleet.Members.Count > 0 && fleet.Members.Select(IsSound).All(sound => sound)
                ? fleet
                : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new BadInputException($"{RegisterPath} is damaged. Restore it from the backup of the fleet's folder.");
        }
    }

    private FileStream Lock()
    {
        foreach (var folder in (string[])[Authority, Nodes])
        {
            // A fleet is often made inside a checkout.
            PrivateFile.Replace(Path.Combine(folder, ".gitignore"), "*\n");
        }

        try
        {
            return new FileStream(Path.Combine(Authority, ".lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException error)
        {
            throw new RunFailedException($"Another command is changing the fleet in {root}. Wait for it to end.", error);
        }
    }

    /// <summary>Lists the serials for the next catalog, and moves the bundles to where nobody will install them.</summary>
    private void Retire(List<Member> revoked)
    {
        var path = Path.Combine(Authority, CatalogKey.RevokedFileName);
        var listed = CatalogKey.RevokedBeside(CatalogKeyPath) ?? [];
        foreach (var member in revoked.Where(member => !listed.Contains(member.Serial)))
        {
            var earlier = File.Exists(path) ? TextFile.ReadAll(path).TrimEnd() + "\n" : "";
            PrivateFile.Replace(path, $"{earlier}{member.Serial} # {member.Name}\n", durable: true);
        }

        foreach (var member in revoked)
        {
            var retired = Path.Combine(Authority, $"revoked-{member.Name}");
            if (Directory.Exists(BundleOf(member.Name)) && !Directory.Exists(retired))
            {
                Directory.Move(BundleOf(member.Name), retired);
            }
        }
    }

    private IEnumerable<string> WriteBundles(FleetRegister fleet, FlightPlan plan, FleetKeys keys)
    {
        var files = new BundleFiles(fleet, plan, keys);
        foreach (var member in fleet.Members.Where(member => !member.Revoked))
        {
            var bundle = new Bundle(BundleOf(member.Name), member);
            var sortie = plan.Sorties.FirstOrDefault(sortie => sortie.Node == member);
            foreach (var edited in bundle.Write(sortie is null ? BundleFiles.OfBroker(keys) : files.Of(sortie), fleet.Revision))
            {
                yield return $"{edited} has been edited, so it was kept, and is out of date. "
                    + $"Merge {Path.GetFileName(edited)}.new into it.";
            }

            if (!bundle.HasKey)
            {
                yield return $"The bundle of {member.Name} has lost its key. "
                    + "Copy it back from the node, or revoke the node and add another.";
            }
        }
    }

    private sealed record Versioned(int Format);
}
