using UavAgent.Core.Contacts;

namespace UavAgent.Policies.Plus;

/// <summary>
/// One anchor's own demand as ferries carry it: the shares of its most requested items. It holds nothing learnt from peers, so
/// no evidence is counted twice however often tables go round. Reading clamps every number, since it is another node's word.
/// </summary>
internal sealed class DemandTable
{
    public const int Columns = 1;

    private const string Kind = "plus-1";
    private const double MaxRate = 1e6;

    private readonly double _scale;

    private DemandTable(ModelTable table)
    {
        Source = table;
        _scale = 1 / Math.Max(1, table.Columns[0].Sum(share => Math.Max(0.0, share)));
    }

    public ModelTable Source { get; }

    public int[] Items => Source.Items;

    /// <summary>Requests a second.</summary>
    public double Rate => Math.Clamp(Source.Scalars[0], 0, MaxRate);

    /// <summary>How many requests the shares rest on.</summary>
    public double Evidence => Math.Max(0, Source.Scalars[1]);

    /// <summary>See <see cref="DemandModel.SelfReliance"/>.</summary>
    public double SelfReliance => Math.Clamp(Source.Scalars[2], 0, 1);

    /// <summary>The lowest score in the anchor's cache, which an item has to beat.</summary>
    public double Bar => Math.Max(0, Source.Scalars[3]);

    public static bool IsOne(ModelTable? table) => table?.HasLayout(Kind, Columns, scalars: 4) == true;

    public static DemandTable? From(ModelTable? table) => IsOne(table) ? new DemandTable(table!) : null;

    public static ModelTable Write(int[] items, OwnDemand demand, double rate, double selfReliance, double bar) => new(
        Kind,
        items,
        [Array.ConvertAll(items, item => (float)demand.ShareOf(item))],
        Array.ConvertAll([rate, demand.Evidence, selfReliance, bar], scalar => Math.Min(scalar, ModelTable.MaxMagnitude)));

    /// <summary>The shares sum to 1 at most.</summary>
    public double ShareAt(int row) => _scale * Math.Max(0, Source.Columns[0][row]);
}
