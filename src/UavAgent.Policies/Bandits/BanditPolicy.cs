using UavAgent.Core.Anchor;
using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Bandits;

/// <summary>
/// Top-k MAB and FedMAB (Bhuyan, Dutta and Biswas). Each item is an arm, and caching it pulls the arm. In every epoch:
/// 1. The cached items are rewarded for what was served here and at the other anchors (Eq. 19 to 22).
/// 2. FedMAB merges the other anchors' Q-tables, if a round is due (<see cref="Federation"/>).
/// 3. The cache is chosen anew, slot by slot: at random with chance ε, else the highest value left (Eq. 23, Algorithm 2).
/// What is chosen and missing is downloaded, so exploration is paid for in uplink bytes.
/// </summary>
internal sealed class BanditPolicy : CachePolicy
{
    /// <summary>Added to the score of a chosen item, to lift it above every value.</summary>
    private const double Chosen = 1000;

    private readonly BanditTuning _tuning;
    private readonly double[] _q;
    private readonly double[] _requests;

    /// <summary>What the last choice was made on: Q, or its upper bound.</summary>
    private readonly double[] _values;
    private readonly Dictionary<string, long> _rewardedEpochs = [];
    private readonly Dice _dice;
    private readonly RequestPace _pace;
    private readonly RosterBook? _rosters;
    private readonly Federation? _federation;
    private Served[] _served;
    private Served[] _servedLastEpoch;
    private Placement _placement;
    private double _totalRequests;
    private long _epoch;

    public BanditPolicy(IAnchorView anchor, BanditTuning tuning)
        : base(anchor)
    {
        var count = anchor.Catalog.Count;
        _tuning = tuning;
        (_q, _requests, _values) = (new double[count], new double[count], new double[count]);
        (_served, _servedLastEpoch) = (new Served[count], new Served[count]);
        (_dice, _pace) = (new Dice(anchor.Settings), new RequestPace(anchor));
        _rosters = tuning.Selective ? new RosterBook(anchor, QOf, DemandOf) : null;
        _federation = tuning.Federation is { } federation ? new Federation(federation, _q, _requests) : null;
        _placement = Choose(epsilon: 1);
    }

    public override bool FillsFromPeers => true;

    public override IReadOnlyList<int> Prefetch => _placement.Items;

    public double QOf(int item) => _q[item];

    public override void OnRequest(int item, TimeSpan tad)
    {
        _requests[item]++;
        _totalRequests++;
        _pace.Count(item, tad);
        if (_tuning.Arms == Arms.All)
        {
            OnAvailable(item, Source.Cache);
        }
    }

    public override void OnAvailable(int item, Source source) =>
        _served[item] = source == Source.Ferry || _served[item] == Served.ByFerry ? Served.ByFerry : Served.FromCache;

    public override double Score(int item) => _values[item] + (_placement.Contains(item) ? Chosen : 0);

    public override void OnEpoch(Epoch epoch)
    {
        _epoch++;
        _pace.CloseEpoch();
        var rewards = new EpochRewards(_tuning.Rewards, Anchor.Settings.Anchors.Count, _served, epoch.Availability);
        var (peers, hasNews) = (new List<BanditModel>(), false);
        foreach (var report in Anchor.LivePeers().Select(posting => posting.Report))
        {
            if (BanditModel.From(report.Model) is not { } model)
            {
                continue;
            }

            peers.Add(model);
            if (epoch.FerryPresent && _rewardedEpochs.GetValueOrDefault(report.Anchor, -1) != report.Epoch)
            {
                (_rewardedEpochs[report.Anchor], hasNews) = (report.Epoch, true);
                rewards.AddPeer(report.Availability, model);
            }
        }

        foreach (var item in _tuning.Arms == Arms.All ? Enumerable.Range(0, _q.Length) : Anchor.Holdings.ToArray())
        {
            var (local, ferrying, global) = rewards.Of(item);
            _q[item] = BanditEquations.NextQ(_q[item], _tuning.LearningRate, local, ferrying, global, epoch.FerryPresent);
        }

        FederationRounds += _federation?.TryRound(peers, hasNews, _epoch) == true ? 1 : 0;
        (_servedLastEpoch, _served) = (_served, _servedLastEpoch);
        Array.Clear(_served);
        Revalue();
    }

    /// <summary>Lists what was served in the last epoch, which peers' rewards need, and then the most requested.</summary>
    public override ModelTable ShareModel()
    {
        var items = Ranking.Top(
            _q.Length,
            Anchor.ModelRows(BanditModel.Columns),
            item => _requests[item] + Math.Abs(_q[item] / Chosen) + (_servedLastEpoch[item] == Served.No ? 0 : _totalRequests));
        return BanditModel.Write(items, _q, _requests, _servedLastEpoch, _epoch);
    }

    public override void Inherit(ModelTable model)
    {
        if (BanditModel.From(model) is not { } inherited)
        {
            return;
        }

        foreach (var (row, item) in inherited.Items.Index())
        {
            _q[item] = inherited.QAt(row);
            _requests[item] += Math.Round(inherited.RequestsAt(row));
        }

        (_totalRequests, _epoch) = (_requests.Sum(), Math.Max(_epoch, inherited.Epoch));
        Revalue();
    }

    public override void PlanLoad(FerryLoad load)
    {
        if (_rosters is null)
        {
            load.AddBest(load.Candidates(), QOf);
        }
        else
        {
            _rosters.Plan(load);
        }
    }

    public override string Explain(int item) =>
        FormattableString.Invariant($"Q-value {_q[item]:0.000} after {_requests[item]:0} requests")
        + (_placement.Contains(item) ? "" : "; not chosen in this epoch");

    public override void Save(ItemWriter writer)
    {
        writer.WriteTable(_q, _requests);
        writer.WriteTable(Array.ConvertAll(_served, served => (byte)served));
        writer.WriteItems(_placement.Items);
        writer.WriteCount(_epoch);
        _dice.Save(writer);
        _pace.Save(writer);
        _federation?.Save(writer);
    }

    public override void Restore(ItemReader reader)
    {
        var served = new byte[_served.Length];
        reader.ReadTable(_q, _requests);
        reader.ReadTable(served);
        ItemReader.Require(_requests.All(count => count is >= 0 and <= long.MaxValue), "A count of requests is out of range.");
        ItemReader.Require(_q.All(q => Math.Abs(q) <= 2 * BanditEquations.MaxQ), "A Q-value is out of range.");
        _served = Array.ConvertAll(served, code => (Served)Math.Min(code, (byte)Served.ByFerry));
        _placement = new Placement(Anchor).Fill(reader.ReadItems());
        (_epoch, _totalRequests) = (reader.ReadCount(), _requests.Sum());
        _dice.Restore(reader);
        _pace.Restore(reader);
        _federation?.Restore(reader);
        ComputeValues();
    }

    private ItemDemand DemandOf(int item) => new(Math.Max(1, _totalRequests) / (_requests[item] * _pace.Rate), _pace.TadOf(item));

    private void Revalue()
    {
        ComputeValues();
        _placement = Choose(
            _tuning.Exploration == Exploration.Ucb ? 0 : BanditEquations.Epsilon(_tuning.Epsilon, _tuning.EpsilonDecay, _epoch));
    }

    private void ComputeValues()
    {
        var degree = _tuning.Exploration == Exploration.Greedy ? 0 : _tuning.UcbDegree;
        for (var item = 0; item < _values.Length; item++)
        {
            _values[item] = BanditEquations.UpperBound(_q[item], degree, _epoch, _requests[item]);
        }
    }

    private Placement Choose(double epsilon)
    {
        var placement = new Placement(Anchor);
        using var best = Ranking.BestFirst(_values.Length, item => _values[item]).GetEnumerator();
        using var random = _dice.Shuffled(_values.Length).GetEnumerator();
        while (!placement.IsFull && TryAddNext(_dice.Fraction() < epsilon ? random : best))
        {
        }

        return placement;

        bool TryAddNext(IEnumerator<int> source)
        {
            while (!placement.IsFull && source.MoveNext())
            {
                if (placement.TryAdd(source.Current))
                {
                    return true;
                }
            }

            return false;
        }
    }
}
