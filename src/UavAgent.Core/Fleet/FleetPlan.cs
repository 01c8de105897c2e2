namespace UavAgent.Core.Fleet;

internal enum NodeRole
{
    Anchor,
    Ferry,
}

/// <summary>Who is in the fleet and where the anchors stand. Every node is given the same plan.</summary>
/// <param name="RadioRangeMetres">How near an anchor a ferry expects a contact.</param>
internal sealed record FleetPlan(IReadOnlyList<AnchorSite> Anchors, IReadOnlyList<FerryPlan> Ferries, double RadioRangeMetres)
{
    public const int FormatVersion = 1;

    public const int MaxNodes = 1024;

    /// <summary>
    /// The anchors with which one keeps a standing link: those that it names or that name it, or else those in range.
    /// </summary>
    public IReadOnlyList<string> NeighboursOf(string name)
    {
        var self = Anchors.Single(anchor => anchor.Name == name);
        return [.. Anchors.Where(other => other != self && Hear(self, other)).Select(other => other.Name)];

        bool Hear(AnchorSite one, AnchorSite other) => one.Neighbours is null && other.Neighbours is null
            ? one.Position.MetresTo(other.Position) <= RadioRangeMetres
            : one.Neighbours?.Contains(other.Name) == true || other.Neighbours?.Contains(one.Name) == true;
    }

    /// <returns>Null for a stranger.</returns>
    public NodeRole? RoleOf(string name) =>
        Anchors.Any(anchor => anchor.Name == name) ? NodeRole.Anchor
        : Ferries.Any(ferry => ferry.Name == name) ? NodeRole.Ferry
        : null;

    /// <summary>Names go into topics, certificates and file names, so they are plain.</summary>
    public static bool IsValidName(string name) =>
        name.Length is > 0 and <= 32 && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');
}

/// <param name="Address">HOST:PORT of the anchor's broker, as a ferry reaches it.</param>
internal sealed record AnchorSite(string Name, GeoPoint Position, string Address)
{
    /// <summary>Null to go by distance.</summary>
    public IReadOnlyList<string>? Neighbours { get; init; }

    /// <summary>Where neighbours reach the broker, if that is another network than the ferries'.</summary>
    public string? MeshAddress { get; init; }
}

/// <param name="Route">The anchors of its loop, in order, until a mission says otherwise.</param>
/// <param name="Group">Ferries that fly together share a group, and are loaded with different rosters.</param>
internal sealed record FerryPlan(string Name, IReadOnlyList<string> Route, string? Group = null);
