using UavAgent.Core.Caching;
using UavAgent.Core.Serialization;
using UavAgent.Policies.DeepRl.Learning;

namespace UavAgent.Policies.DeepRl;

/// <summary>What one anchor's own community asks for: counted on the node's thread, and forecast in the background.</summary>
internal sealed class LocalDemand
{
    /// <summary>Observed popularity halves in 12 periods.</summary>
    private const float Decay = 0.944f;

    private const float Forgotten = 0.01f;

    /// <summary>Far above any true count, and low enough for sums of them to be shared.</summary>
    private const float MostRequests = 1e8f;

    private readonly IAnchorView _anchor;
    private readonly DeepRlTuning _tuning;
    private readonly float[] _popularity;
    private readonly float[] _requests;
    private readonly CandidateSet _candidates;

    /// <summary>The candidates' counts in the last ρ + 1 periods, oldest first.</summary>
    private readonly float[] _history;
    private Checkpoint _checkpoint = Checkpoint.None;
    private Forecaster? _forecaster;
    private (BackgroundJob Job, ItemDemand[] Rows, float[] Forecast)? _running;

    public LocalDemand(IAnchorView anchor, DeepRlTuning tuning)
    {
        (_anchor, _tuning) = (anchor, tuning);
        (_popularity, _requests) = (new float[anchor.Catalog.Count], new float[anchor.Catalog.Count]);
        _candidates = new CandidateSet(tuning, anchor.Catalog.Count);
        _history = new float[(tuning.Window + 1) * Columns];
    }

    /// <summary>The candidates, as of the last period that has been forecast.</summary>
    public IReadOnlyList<ItemDemand> Latest { get; private set; } = [];

    private int Columns => _candidates.Items.Count;

    public void Count(int item) => _requests[item]++;

    /// <summary>Observed popularity: requests, the older ones discounted.</summary>
    public double PopularityOf(int item) => (double)_popularity[item] + _requests[item];

    /// <summary>Takes up what the anchor that served this community before had observed.</summary>
    public void Inherit(IEnumerable<ItemDemand> rows)
    {
        foreach (var row in rows)
        {
            _popularity[row.Item] = Math.Max(_popularity[row.Item], Math.Min(row.Popularity, MostRequests));
        }
    }

    public void ClosePeriod()
    {
        var catalog = _anchor.Catalog;
        _history.AsSpan(Columns).CopyTo(_history);
        var items = Enumerable.Range(0, catalog.Count).Where(item => PopularityOf(item) > 0 && !catalog[item].Pinned);
        foreach (var column in _candidates.Update(items.Select(item => (item, PopularityOf(item)))))
        {
            for (var at = column; at < _history.Length; at += Columns)
            {
                _history[at] = 0;
            }
        }

        for (var item = 0; item < catalog.Count; item++)
        {
            var popularity = (_popularity[item] * Decay) + _requests[item];
            _popularity[item] = popularity < Forgotten ? 0 : Math.Min(popularity, MostRequests);
        }

        ItemDemand[] rows = [.. _candidates.Items.Select(item => item == CandidateSet.Vacant
            ? new ItemDemand(item, 0, 0, 0)
            : new ItemDemand(item, _popularity[item], Math.Min(_requests[item], MostRequests), 0))];
        Array.ConvertAll(rows, row => row.Requests).CopyTo(_history.AsSpan(^Columns..));
        Array.Clear(_requests);
        if (_running is null)
        {
            StartForecast(rows);
        }
    }

    /// <summary>Takes in the forecast, if it is ready.</summary>
    public void Collect()
    {
        if (_running is not var (job, rows, forecast) || !job.IsOver)
        {
            return;
        }

        _running = null;
        _forecaster = job.Succeeded ? _forecaster : null;
        _checkpoint = _forecaster is null ? _checkpoint : Checkpoint.Of(_forecaster.Weights, _forecaster.Periods);
        forecast = job.Succeeded ? forecast : Array.ConvertAll(rows, row => row.Requests);
        Latest = [.. rows.Zip(forecast, (row, requests) => row with { Forecast = Math.Min(requests, MostRequests) })
            .Where(row => row.Item != CandidateSet.Vacant)];
    }

    public void Save(ItemWriter writer)
    {
        _checkpoint.Write(writer);
        _candidates.Save(writer);
        Checkpoint.WriteNumbers(writer, _history);
        writer.WriteTable(_popularity, _requests);
    }

    public void Restore(ItemReader reader)
    {
        _checkpoint = Checkpoint.Read(reader);
        var (fits, history) = (_candidates.Restore(reader), Checkpoint.ReadNumbers(reader));
        reader.ReadTable(_popularity, _requests);
        var counts = history.Concat(_popularity).Concat(_requests);
        ItemReader.Require(counts.All(count => count is >= 0 and <= MostRequests), "A count is out of range.");
        if (fits && history.Length == _history.Length)
        {
            history.CopyTo(_history);
        }
    }

    private void StartForecast(ItemDemand[] rows)
    {
        var (history, forecast) = (_history.ToArray(), new float[Columns]);
        var forecaster = _forecaster ??= NewForecaster();
        var job = new BackgroundJob(() =>
        {
            forecaster.Advance(history, forecast);
            return false;
        });
        _running = (job, rows, forecast);
        _anchor.Settings.Background.Start(job);
    }

    private Forecaster NewForecaster()
    {
        var forecaster = new Forecaster(Columns, _tuning, _anchor.Settings.Seed);
        if (_checkpoint.Weights.Length == forecaster.Weights.Length)
        {
            _checkpoint.Weights.CopyTo(forecaster.Weights);
            forecaster.Periods = _checkpoint.Age;
        }

        return forecaster;
    }
}
