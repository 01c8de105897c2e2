using UavAgent.Core.Contacts;

namespace UavAgent.Policies.Plus;

/// <summary>
/// What the other anchors' communities ask for. It is worked out afresh from the newest table of each, so a table that comes
/// twice, late or out of order changes nothing, and a lost anchor drops out.
/// </summary>
internal sealed class FleetDemand(int items)
{
    private readonly float[] _prior = new float[items];
    private readonly float[] _rates = new float[items];
    private readonly float[] _sharesAtFocus = new float[items];
    private Dictionary<string, DemandTable> _tables = [];
    private DemandTable? _focus;

    /// <summary>The peers' shares, each peer weighted by how alike its demand is to ours. Null with no peer.</summary>
    public float[]? Prior { get; private set; }

    /// <summary>Requests a second for the item, at all the other anchors together.</summary>
    public double RateOf(int item) => _rates[item];

    public double Rate { get; private set; }

    public bool Knows(string anchor) => _tables.ContainsKey(anchor);

    /// <summary>The squared cosine between a peer's shares and ours, but for a factor that is the same for every peer.</summary>
    public static double Likeness(DemandTable peer, Func<int, double> ownShareOf)
    {
        var (product, square) = (0.0, 0.0);
        for (var row = 0; row < peer.Items.Length; row++)
        {
            product += peer.ShareAt(row) * ownShareOf(peer.Items[row]);
            square += peer.ShareAt(row) * peer.ShareAt(row);
        }

        return square > 0 ? product * product / square : 0;
    }

    /// <returns>Whether a new table was merged.</returns>
    public bool Update(List<Posting> peers, OwnDemand own)
    {
        peers = peers.FindAll(peer => DemandTable.IsOne(peer.Report.Model));
        var hasNews =
            peers.Exists(peer => !ReferenceEquals(_tables.GetValueOrDefault(peer.Report.Anchor)?.Source, peer.Report.Model));
        if (hasNews || peers.Count != _tables.Count)
        {
            _tables = peers.ToDictionary(peer => peer.Report.Anchor, peer => DemandTable.From(peer.Report.Model)!);
            Merge([.. _tables.Values.Where(table => table.Items.Length > 0)], own);
        }

        return hasNews;
    }

    /// <summary>One peer's table, with its shares by item. They are good until the next call.</summary>
    public (DemandTable Table, float[] Shares)? Focus(string anchor)
    {
        if (!_tables.TryGetValue(anchor, out var table))
        {
            return null;
        }

        if (table != _focus)
        {
            _focus = table;
            Array.Clear(_sharesAtFocus);
            AddTo(_sharesAtFocus, table, 1);
        }

        return (table, _sharesAtFocus);
    }

    private static void AddTo(float[] sums, DemandTable table, double weight)
    {
        for (var row = 0; row < table.Items.Length; row++)
        {
            sums[table.Items[row]] += (float)(weight * table.ShareAt(row));
        }
    }

    private void Merge(DemandTable[] tables, OwnDemand own)
    {
        Array.Clear(_prior);
        Array.Clear(_rates);
        var likeness = Array.ConvertAll(tables, table => Likeness(table, own.ShareOf));
        var total = likeness.Sum();
        foreach (var (at, table) in tables.Index())
        {
            AddTo(_prior, table, total > 0 ? likeness[at] / total : 1.0 / tables.Length);
            AddTo(_rates, table, table.Rate);
        }

        (Prior, Rate) = (tables.Length > 0 ? _prior : null, tables.Sum(table => table.Rate));
    }
}
