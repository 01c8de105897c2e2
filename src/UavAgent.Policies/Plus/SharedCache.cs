using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Plus;

/// <summary>
/// A cluster acts as one cache, so it needs one copy of an item and not one at each anchor.
/// 1. The copy that counts is the one that exists. Among several, it is the one at the anchor with the highest rendezvous hash.
/// 2. That copy is worth the demand of the whole cluster. Any other only saves a hop, and keeps its place while there is room.
/// </summary>
internal sealed class SharedCache(IAnchorView anchor)
{
    /// <summary>What a second copy is still worth, as a share of its own community's demand.</summary>
    private const double SpareWorth = 0.002;

    private readonly ulong _ownName = Dice.Hash(anchor.Settings.Name);

    /// <summary>The other members' requests for each item, for each of ours. Null outside a cluster.</summary>
    private float[]? _theirs;
    private List<ModelTable> _counted = [];

    public bool IsActive => anchor.Cluster.Members.Count > 0;

    /// <summary>Whether the report has a table that has not been counted. Most only tell of a change in holdings.</summary>
    public bool IsNews(AnchorReport report) => report.Model is not null && !_counted.Contains(report.Model);

    /// <param name="ownRate">Requests a second.</param>
    /// <param name="leastOwnShare">
    /// An idle anchor still stores for the others, so its rate counts as at least this share of theirs.
    /// </param>
    public void Update(double ownRate, double leastOwnShare)
    {
        if (!IsActive)
        {
            _theirs = null;
            return;
        }

        var tables = anchor.Cluster.Members
            .Select(member => DemandTable.From(member.Report.Model)).OfType<DemandTable>().ToList();
        _counted = [.. anchor.Cluster.Members.Select(member => member.Report.Model).OfType<ModelTable>()];
        var ours = Math.Max(ownRate, leastOwnShare * tables.Sum(table => table.Rate));
        Array.Clear(_theirs ??= new float[anchor.Catalog.Count]);
        foreach (var table in tables.Where(table => table.Rate > 0))
        {
            for (var row = 0; row < table.Items.Length; row++)
            {
                _theirs[table.Items[row]] += (float)(table.ShareAt(row) * table.Rate / ours);
            }
        }
    }

    /// <summary>The requests that a copy here would serve, for each request of this community.</summary>
    public double Weigh(int item, double ownShare) =>
        KeeperOf(item) is null ? ownShare + (_theirs?[item] ?? 0) : SpareWorth * ownShare;

    /// <returns>The member whose copy counts, or null if it is this anchor's, or there is none.</returns>
    public string? KeeperOf(int item)
    {
        var (members, key) = (anchor.Cluster.Members, anchor.Catalog.KeyOf(item));
        for (var next = 0; next < members.Count; next++)
        {
            var member = members[next];
            if (member.Report.Holdings.Contains(item)
                && (!anchor.Holdings.Contains(item) || Dice.Mix(Dice.Hash(member.Name) ^ key) > Dice.Mix(_ownName ^ key)))
            {
                return member.Name;
            }
        }

        return null;
    }
}
