using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Frpl;

/// <summary>
/// Federated routing and popularity learning, for clusters whose people move. There is no macro cell: anchors share their state.
/// 1. Each period an anchor forecasts its people (<see cref="CrowdForecast"/>) and their wishes
///    (<see cref="PopularityForecast"/>). It shares their product, the request density of Eq. 7, its weights and its capacity.
/// 2. Once every member's forecast is new, each runs <see cref="GreedyPlacement"/> for the whole cluster, and fetches its part.
/// 3. An anchor that is low on battery is given no part, so its items move to the others while it can still send them.
/// 4. Space that the plan leaves free keeps the best of what passes through.
/// </summary>
internal sealed class FrplPolicy(IAnchorView anchor, FrplTuning tuning) : CachePolicy(anchor)
{
    private const string Kind = "frpl-1";

    // The regression's weights come first.
    private const int SamplesScalar = PopularityForecast.Features, RoomScalar = SamplesScalar + 1, UnitScalar = RoomScalar + 1;
    private const int Scalars = UnitScalar + 1;

    private const double PaceWeight = 0.25;

    /// <summary>Added to the score of an item in the plan. Others score less than 1.</summary>
    private const float Planned = 2;

    private readonly PopularityForecast _popularity = new(anchor.Catalog, tuning.Ridge);
    private readonly CrowdForecast _crowds = new(tuning);
    private readonly float[] _scores = new float[anchor.Catalog.Count];
    private readonly long _room = new Placement(anchor).Room;
    private readonly double _meanSize =
        Math.Max(1, anchor.Catalog.Items.Average(item => (double?)anchor.Settings.Capacity.CostOf(item)) ?? 1);

    private Dictionary<string, long> _plannedEpochs = [];
    private Dictionary<string, bool> _plannedLow = [];
    private List<int> _plan = [];
    private ModelTable? _table;
    private (double Requests, double People) _pace;
    private double _expectedRequests;
    private bool _planIsDue;
    private bool _onDuty = true;

    public override TimeSpan? EpochLength => tuning.Period;

    public override bool OnDuty => _onDuty;

    public override bool FillsFromPeers => true;

    public override IReadOnlyList<int> Prefetch => _plan;

    private double Unit => Anchor.Settings.Capacity.CountsItems ? 1 : 0;

    public override void OnRequest(int item, TimeSpan tad) => _popularity.Count(item);

    public override void OnAudience(Audience audience) => _crowds.Observe(audience, Anchor.Now);

    public override double Score(int item) => _scores[item];

    public override void OnEpoch(Epoch epoch)
    {
        List<ModelTable> peers = [.. Anchor.LivePeers().Select(peer => peer.Report.Model).Where(IsOurs).Select(model => model!)];
        _popularity.Model.Average(peers.Select(WeightsOf));
        FederationRounds += peers.Count > 0 ? 1 : 0;
        ExpectRequests(_popularity.ClosePeriod(peers));
        _table = null;

        // A member that has been silent for a whole period is not waited for.
        var isOverdue = _planIsDue;
        _planIsDue = true;
        PlanIfReady(isOverdue || (_onDuty && Anchor.IsLowOnBattery()));
    }

    public override void OnNeighbourReport(AnchorReport report)
    {
        var isLow = report.Reach is { Relays: false };
        if (PlanIfReady(force: _plannedLow.GetValueOrDefault(report.Anchor, isLow) != isLow))
        {
            Anchor.Replan();
        }
    }

    public override ModelTable ShareModel() => _table ??= MakeTable();

    public override void Inherit(ModelTable model)
    {
        if (IsOurs(model))
        {
            _popularity.Model.Average([WeightsOf(model)]);
            foreach (var (row, item) in model.Items.Index())
            {
                _popularity.Count(item, Math.Max(0, model.Columns[0][row]));
            }
        }
    }

    public override string Explain(int item) => _scores[item] >= Planned
        ? FormattableString.Invariant($"placed here by the cluster's plan: {DensityOf(item):0.##} local requests a period")
        : "in space that the plan left free";

    public override void Save(ItemWriter writer)
    {
        _popularity.Save(writer);
        writer.WriteTable(_scores);
        Array.ForEach([_pace.Requests, _pace.People, _expectedRequests], writer.Write);
    }

    public override void Restore(ItemReader reader)
    {
        _popularity.Restore(reader);
        reader.ReadTable(_scores);
        ItemReader.Require(_scores.All(score => score is >= 0 and <= Planned + 1), "A score is out of range.");
        _pace = (reader.ReadNumber(0, 1e30), reader.ReadNumber(0, 1e30));
        (_expectedRequests, _table) = (reader.ReadNumber(0, ModelTable.MaxMagnitude), null);
    }

    private static bool IsOurs(ModelTable? model) => model?.HasLayout(Kind, columns: 1, Scalars) == true;

    private static (double[] Weights, double Samples) WeightsOf(ModelTable model) =>
        (model.Scalars[..SamplesScalar], model.Scalars[SamplesScalar]);

    private double DensityOf(int item) => _expectedRequests * _popularity.Shares[item];

    /// <summary>Eq. 7 has each person ask once a period. Here they ask as often as they have been asking.</summary>
    private void ExpectRequests(double requests)
    {
        const double Kept = 1 - PaceWeight;
        var (present, expected) = _crowds.Predict();
        _pace = ((Kept * _pace.Requests) + requests, (Kept * _pace.People) + Math.Max(1, present));
        _expectedRequests = Math.Min(Math.Max(1, expected) * _pace.Requests / _pace.People, ModelTable.MaxMagnitude / 2);
    }

    private ModelTable MakeTable()
    {
        var items = Ranking.Top(_scores.Length, Anchor.ModelRows(columns: 1), DensityOf);
        return new ModelTable(
            Kind,
            items,
            [Array.ConvertAll(items, item => (float)DensityOf(item))],
            [.. _popularity.Model.Weights, _popularity.Model.Samples, Math.Min(_room, (double)ModelTable.MaxMagnitude), Unit]);
    }

    /// <summary>Members plan from the same forecasts, and so agree without talking.</summary>
    private bool PlanIfReady(bool force)
    {
        if (!force && !_planIsDue)
        {
            return false;
        }

        var members = Anchor.Cluster.Members.Where(member => IsOurs(member.Report.Model)).ToList();
        if (_planIsDue && members.TrueForAll(member => member.Report.Epoch != _plannedEpochs.GetValueOrDefault(member.Name)))
        {
            (_planIsDue, _plannedEpochs) = (false, members.ToDictionary(member => member.Name, member => member.Report.Epoch));
        }
        else if (!force)
        {
            return false;
        }

        _plannedLow = members.ToDictionary(member => member.Name, member => member.IsLowOnBattery());
        Plan([.. members
            .Select(member => new Cell(member.Name, member.Report.Model!, member.Report.Holdings, member.IsLowOnBattery()))
            .Append(new Cell(Anchor.Settings.Name, ShareModel(), Anchor.Holdings, Anchor.IsLowOnBattery()))
            .OrderBy(cell => cell.Name, StringComparer.Ordinal)]);
        return true;
    }

    private void Plan(List<Cell> cells)
    {
        var self = cells.FindIndex(cell => cell.Name == Anchor.Settings.Name);
        var allAreLow = cells.All(cell => cell.IsLow);
        var asked = new ItemSet(_scores.Length, cells.SelectMany(cell => cell.Table.Items));
        int[] items = [.. asked.ToArray().Where(item => !Anchor.Catalog[item].Pinned)];
        var problem = new PlacementProblem(
            [.. cells.Select(cell => DemandFor(items, cell.Table))],
            Array.ConvertAll(items, SizeOf),
            [.. cells.Select(cell => cell.IsLow && !allAreLow ? 0 : RoomOf(cell.Table))],
            tuning.Costs,
            _meanSize)
        {
            Favour = (cell, file) => cells[cell].Holdings.Contains(items[file]) ? 1 + tuning.Loyalty : 1,
        };
        var copies = GreedyPlacement.Solve(problem);
        _onDuty = !cells[self].IsLow || allAreLow;
        _plan = [.. copies.Where(copy => copy.Anchor == self).Select(copy => items[copy.File])];

        // What a copy here would save, given the rest of the plan.
        var costs = tuning.Costs;
        for (var item = 0; item < _scores.Length; item++)
        {
            _scores[item] = Rank(item, (costs.Miss - costs.Local) * DensityOf(item));
        }

        foreach (var item in copies.Where(copy => copy.Anchor != self).Select(copy => items[copy.File]))
        {
            _scores[item] = Rank(item, Math.Max(0, costs.Neighbour - costs.Local) * DensityOf(item));
        }

        _plan.ForEach(item => _scores[item] += Planned);
    }

    /// <summary>From 0 to 1, rising with the saving for each unit of space.</summary>
    private float Rank(int item, double saving) => (float)(saving / (saving + (Math.Max(1, SizeOf(item)) / _meanSize)));

    private long SizeOf(int item) => Anchor.Settings.Capacity.CostOf(Anchor.Catalog[item]);

    /// <summary>A cache that counts items cannot be planned beside one that counts bytes, so each is left to itself.</summary>
    private long RoomOf(ModelTable table) => table.Scalars[UnitScalar] == Unit ? (long)Math.Max(0, table.Scalars[RoomScalar]) : 0;

    /// <param name="items">In rising order.</param>
    private static double[] DemandFor(int[] items, ModelTable table)
    {
        var demand = new double[items.Length];
        for (var row = 0; row < table.Items.Length; row++)
        {
            if (Array.BinarySearch(items, table.Items[row]) is >= 0 and var file)
            {
                demand[file] = Math.Max(0, table.Columns[0][row]);
            }
        }

        return demand;
    }

    private sealed record Cell(string Name, ModelTable Table, ItemSet Holdings, bool IsLow);
}
