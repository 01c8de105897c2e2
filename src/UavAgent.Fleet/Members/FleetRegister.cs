using System.Text.Json.Serialization;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Input;

namespace UavAgent.Fleet.Members;

/// <summary>A holder of one of the fleet's certificates.</summary>
/// <param name="Role">Null for an external broker.</param>
/// <param name="Number">Its MAVLink id, and the last byte of its address. Never given twice.</param>
internal sealed record Member(string Name, NodeRole? Role, int Number)
{
    /// <summary>Null until its certificate is issued.</summary>
    public string? Serial { get; init; }

    public bool Revoked { get; init; }

    /// <summary>An anchor's.</summary>
    public Site? Site { get; init; }

    /// <summary>A ferry's place in the stack of heights, from 0. It keeps it when other ferries come and go.</summary>
    public int Level { get; init; }

    /// <summary>Ferries that fly together share one.</summary>
    public string? Group { get; init; }

    /// <summary>On the fleet's Wi-Fi. The files in firmware-config/network route these two ranges.</summary>
    [JsonIgnore]
    public string Address => $"10.43.{(Role == NodeRole.Anchor ? 0 : 1)}.{Number}";
}

/// <summary>
/// Everyone who was ever given a certificate, and the fleet's settings. With the keys, it determines every bundle.
/// </summary>
internal sealed record FleetRegister
{
    public const int FormatVersion = 1;

    /// <summary>MAVLink has 255 ids, and ground stations use the last few.</summary>
    public const int MostMembers = 250;

    public int Format { get; init; } = FormatVersion;

    /// <summary>Rises with each change, and is written in every bundle.</summary>
    public int Revision { get; init; }

    /// <summary>Null for anchors with no uplink.</summary>
    public string? Origin { get; init; }

    public FlightProfile Flight { get; init; } = new();

    public IReadOnlyList<Member> Members { get; init; } = [];

    [JsonIgnore]
    public IReadOnlyList<Member> Anchors => [.. Members.Where(member => member is { Role: NodeRole.Anchor, Revoked: false })];

    [JsonIgnore]
    public IReadOnlyList<Member> Ferries => [.. Members.Where(member => member is { Role: NodeRole.Ferry, Revoked: false })];

    /// <summary>Makes the fleet one of these sites and this many ferries. Nodes that it has keep their identity.</summary>
    /// <exception cref="BadInputException">A node would be dropped while its certificate stayed good.</exception>
    public FleetRegister Describe(IReadOnlyList<Site> sites, int ferries)
    {
        List<string> problems =
        [
            .. Anchors.Where(anchor => !sites.Any(site => site.IsCalled(anchor.Site!.Title))).Select(anchor =>
                $"The fleet has an anchor at {Spelling.Quote(anchor.Site!.Title)}, which the sites no longer list. "
                + $"List it, run `fleet revoke {anchor.Name}` first, or start another fleet in a new folder."),
        ];
        if (ferries < Ferries.Count)
        {
            problems.Add($"--ferries is {ferries}, and the fleet has {Ferries.Count}. Remove one with `fleet revoke NAME`.");
        }

        return problems.Count == 0 ? WithSites(sites).AddFerries(ferries - Ferries.Count) : throw new BadInputException(problems);
    }

    /// <summary>A site that has an anchor is moved, and any other gets a new anchor.</summary>
    public FleetRegister WithSites(IEnumerable<Site> sites) => sites.Aggregate(this, (fleet, site) =>
        fleet.Anchors.FirstOrDefault(anchor => anchor.Site!.IsCalled(site.Title)) is { } known
            ? fleet.With(known with { Site = site })
            : fleet.With(
                fleet.Newcomer(NodeNames.Of(site.Title, fleet.Members.Count + 1), NodeRole.Anchor) with { Site = site }));

    public FleetRegister AddFerries(int count) => Enumerable.Range(0, count).Aggregate(this, (fleet, _) =>
        fleet.AddFerry($"ferry-{fleet.Members.Count(member => member.Role == NodeRole.Ferry) + 1}"));

    public FleetRegister AddFerry(string name, string? group = null) => With(Newcomer(name, NodeRole.Ferry) with
    {
        Level = Enumerable.Range(0, Ferries.Count + 1).Except(Ferries.Select(ferry => ferry.Level)).First(),
        Group = group,
    });

    public FleetRegister AddBroker(string name) => With(Newcomer(NodeNames.Of(name, Members.Count + 1), role: null));

    /// <exception cref="BadInputException">There is no such member.</exception>
    public FleetRegister Revoke(string nameOrTitle)
    {
        var member = Members.FirstOrDefault(member => member.Name.Equals(nameOrTitle, StringComparison.OrdinalIgnoreCase))
            ?? Members.LastOrDefault(member => member.Site?.IsCalled(nameOrTitle) == true)
            ?? throw new BadInputException(
                $"The fleet has no node {Spelling.Quote(nameOrTitle)}. Give the name of its bundle's folder."
                + Spelling.Suggest(nameOrTitle, Members.Select(member => member.Name)));
        return With(member with { Revoked = true });
    }

    public FleetRegister With(Member member) =>
        this with { Members = [.. Members.Prepend(member).DistinctBy(one => one.Number).OrderBy(one => one.Number)] };

    // A revoked name stays taken: an external broker knows of no revocations, and would let its old holder use its topics.
    private Member Newcomer(string name, NodeRole? role) => Members.Count < MostMembers
        ? new Member(NodeNames.Unused(name, Members.Select(member => member.Name)), role, Members.Count + 1)
        : throw new BadInputException($"A fleet has at most {MostMembers} members, counting revoked ones. Start another fleet.");
}
