using UavAgent.Core.Contacts;

namespace UavAgent.Policies.Bandits;

/// <summary>
/// A bandit's model as ferries carry it: for each listed item its Q-value, its requests, and how it was served in the last
/// epoch. Reading clamps every cell to its range, since the table is another node's word.
/// </summary>
internal readonly struct BanditModel
{
    public const int Columns = 3;

    private const string Kind = "bandit-1";

    private readonly ModelTable _table;

    private BanditModel(ModelTable table) => _table = table;

    public int[] Items => _table.Items;

    /// <summary>Those of unlisted items included.</summary>
    public double TotalRequests => Math.Max(0, _table.Scalars[0]);

    public long Epoch => (long)Math.Max(0, _table.Scalars[1]);

    public static BanditModel? From(ModelTable? table) =>
        table?.HasLayout(Kind, Columns, scalars: 2) == true ? new BanditModel(table) : null;

    public static ModelTable Write(int[] items, double[] q, double[] requests, Served[] served, long epoch) => new(
        Kind,
        items,
        [
            Array.ConvertAll(items, item => (float)q[item]),
            Array.ConvertAll(items, item => Math.Min((float)requests[item], ModelTable.MaxMagnitude)),
            Array.ConvertAll(items, item => (float)served[item]),
        ],
        [Math.Min(requests.Sum(), ModelTable.MaxMagnitude), Math.Min(epoch, (double)ModelTable.MaxMagnitude)]);

    public double QAt(int row) => Math.Clamp(_table.Columns[0][row], -BanditEquations.MaxQ, BanditEquations.MaxQ);

    public double RequestsAt(int row) => Math.Max(0, _table.Columns[1][row]);

    public Served ServedAt(int row) =>
        _table.Columns[2][row] switch { < 0.5f => Served.No, < 1.5f => Served.FromCache, _ => Served.ByFerry };
}
