using UavAgent.Core;
using UavAgent.Core.Contacts;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.DeepRl;

/// <param name="Popularity">Observed: requests, the older ones discounted.</param>
/// <param name="Requests">Q, in the last period.</param>
/// <param name="Forecast">Q̂, for the next.</param>
internal readonly record struct ItemDemand(int Item, float Popularity, float Requests, float Forecast);

/// <summary>What chose a placement: the agent, or observed popularity for one of three reasons.</summary>
internal enum PlanSource
{
    Agent,
    WarmingUp,
    Diverged,

    /// <summary>The agent's choice would have served far fewer requests.</summary>
    Overruled,
}

/// <summary>What each member of a cluster should hold.</summary>
/// <param name="Number">Differs from that of the same anchor's last plan, and is never 0.</param>
/// <param name="ItemsByMember">By <see cref="DeepRlModel.TagOf"/>.</param>
internal sealed record ClusterPlan(long Number, PlanSource Source, IReadOnlyDictionary<long, int[]> ItemsByMember);

/// <summary>
/// What an anchor tells its cluster. In the table, the fourth column has a bit for each member that should hold the item, and
/// the last scalars say who those members are. Eight bits survive the link's rounding.
/// </summary>
/// <param name="Room">The capacity that pinned items leave.</param>
/// <param name="Plan">Only the elected anchor has one.</param>
internal sealed record DeepRlModel(Capacity Room, IReadOnlyList<ItemDemand> Demand, ClusterPlan? Plan)
{
    public const int MaxMembers = 8;

    private const string Kind = "hddqn-1";
    private const int Columns = 4;
    private const int FirstTag = 4;

    /// <summary>A name as a scalar, above zero.</summary>
    public static long TagOf(string anchor) => (long)(Dice.Hash(anchor) >> 25) + 1;

    public static bool IsOne(ModelTable? table) => table?.HasLayout(Kind, Columns, FirstTag + MaxMembers) == true;

    public static long PlanNumberOf(ModelTable table) => (long)table.Scalars[2];

    /// <param name="table">One that <see cref="IsOne"/>. A peer may have put any number in it.</param>
    public static DeepRlModel From(ModelTable table)
    {
        var (columns, scalars) = (table.Columns, table.Scalars);
        var members = new Dictionary<long, int[]>();
        foreach (var (member, tag) in scalars[FirstTag..].Index().Where(one => one.Item > 0))
        {
            members[(long)tag] = [.. table.Items.Where((_, row) => ((int)Math.Round(columns[3][row]) & (1 << member)) != 0)];
        }

        return new DeepRlModel(
            new Capacity((long)Math.Max(0, scalars[0]), CountsItems: scalars[1] != 0),
            [.. table.Items.Select((item, row) => new ItemDemand(item, Cell(0, row), Cell(1, row), Cell(2, row)))],
            PlanNumberOf(table) == 0 ? null : new ClusterPlan(PlanNumberOf(table), (PlanSource)scalars[3], members));

        float Cell(int column, int row) => columns[column][row] >= 1e-6f ? columns[column][row] : 0;
    }

    public ModelTable ToTable()
    {
        var rows = Demand.ToDictionary(row => row.Item, row => (Demand: row, Holders: 0));
        var scalars = new double[FirstTag + MaxMembers];
        (scalars[0], scalars[1]) = (Math.Min(Room.Amount, (long)ModelTable.MaxMagnitude), Room.CountsItems ? 1 : 0);
        (scalars[2], scalars[3]) = (Plan?.Number ?? 0, (int)(Plan?.Source ?? 0));
        foreach (var (member, (tag, items)) in Plan?.ItemsByMember.Index() ?? [])
        {
            scalars[FirstTag + member] = tag;
            foreach (var item in items)
            {
                var row = rows.GetValueOrDefault(item);
                rows[item] = (row.Demand, row.Holders | (1 << member));
            }
        }

        return new ModelTable(
            Kind,
            [.. rows.Keys],
            [
                [.. rows.Values.Select(row => row.Demand.Popularity)],
                [.. rows.Values.Select(row => row.Demand.Requests)],
                [.. rows.Values.Select(row => row.Demand.Forecast)],
                [.. rows.Values.Select(row => (float)row.Holders)],
            ],
            scalars);
    }
}
