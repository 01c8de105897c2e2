using System.Globalization;
using UavAgent.Core;
using UavAgent.Policies.DeepRl;
using UavAgent.Policies.DeepRl.Learning;
using UavAgent.Simulation.Demand;

namespace UavAgent.Simulation.DeepRl;

/// <summary>
/// A trace as section V-A prepares it: the most active users, each served by UAV (user mod U), and their most requested items.
/// Items are picked from the training periods alone, so the choice knows nothing of what is held out.
/// </summary>
internal sealed class StudyDemand
{
    private readonly UserTrace _trace;
    private readonly (int Period, int Uav, int Item)[] _requests;

    /// <exception cref="BadInputException">Nothing is left to test on.</exception>
    public StudyDemand(UserTrace trace, int uavs, int items, int users)
    {
        (_trace, Uavs, Items) = (trace, uavs, items);
        var active = MostCommon(trace.Requests.Select(request => request.User), users).ToHashSet();
        var theirs = trace.Requests.Where(request => active.Contains(request.User)).ToList();
        var past = theirs.Where(request => request.Period < UserTrace.TrainingPeriods).Select(request => request.Content);

        // In order of id, so that a tie broken by column says nothing of rank.
        var columns =
            MostCommon(past, items).Order(StringComparer.Ordinal).Index().ToDictionary(one => one.Item, one => one.Index);
        _requests = [.. theirs.Where(request => columns.ContainsKey(request.Content))
            .Select(request => (request.Period, (int)(request.User % uavs), columns[request.Content]))];
        HeldOutRequests = _requests.Count(request => request.Period >= UserTrace.TrainingPeriods);
        if (HeldOutRequests == 0)
        {
            throw new BadInputException(
                $"{trace.Path}: its {items} most requested items are not asked for in its last quarter, "
                + "so there is nothing to test on. Use a trace in which demand lasts.");
        }

        Counts = NewTable();
        Array.ForEach(_requests, request => Counts[request.Period][(request.Uav * items) + request.Item]++);
    }

    public int Uavs { get; }

    public int Items { get; }

    public int HeldOutRequests { get; }

    /// <summary>Q: for each period, a row of items for each UAV.</summary>
    public float[][] Counts { get; }

    /// <summary>
    /// Q̂ by Algorithm 1, laid out as <see cref="Counts"/>. Each period's forecast is made from earlier periods only.
    /// </summary>
    public float[][] Forecast(DeepRlTuning tuning, int seed)
    {
        var (forecasts, seeds) = (NewTable(), new Random(seed));
        for (var uav = 0; uav < Uavs; uav++)
        {
            var forecaster = new Forecaster(Items, tuning, seeds.Next());
            var history = new float[(tuning.Window + 1) * Items];
            for (var period = 1; period < UserTrace.Periods; period++)
            {
                history.AsSpan(Items).CopyTo(history);
                Counts[period - 1].AsSpan(uav * Items, Items).CopyTo(history.AsSpan(^Items..));
                forecaster.Advance(history, forecasts[period].AsSpan(uav * Items, Items));
            }
        }

        return forecasts;
    }

    /// <summary>A forecast that needs no network: the mean of the last few periods.</summary>
    public float[][] MeanOfLast(int periods)
    {
        var forecasts = NewTable();
        for (var period = 1; period < UserTrace.Periods; period++)
        {
            Forecaster.Average([.. Counts[Math.Max(0, period - periods)..period].SelectMany(row => row)], forecasts[period]);
        }

        return forecasts;
    }

    /// <summary>In requests for one item at one UAV in one held-out period.</summary>
    public (double RootMeanSquare, double MeanAbsolute) ErrorOf(float[][] forecasts)
    {
        double[] errors = [.. Enumerable.Range(UserTrace.TrainingPeriods, UserTrace.HeldOutPeriods)
            .SelectMany(period => forecasts[period].Zip(Counts[period], (forecast, count) => (double)forecast - count))];
        return (Math.Sqrt(errors.Average(error => error * error)), errors.Average(Math.Abs));
    }

    /// <summary>
    /// The same requests for the simulator. Each period becomes an hour, over which its requests are spread in order.
    /// </summary>
    public Trace ToTrace()
    {
        // The simulator counts time from the first request, so that one is moved to the start of the first hour.
        TraceRow[] rows = [.. _requests.GroupBy(request => request.Period).SelectMany(period => period.Select((request, at) =>
            new TraceRow((request.Period + ((double)at / period.Count())) * 3600, request.Uav, request.Item, Tad: null)))];
        rows[0] = rows[0] with { Seconds = 0 };
        return new Trace(
            _trace.Path,
            rows,
            [.. Enumerable.Range(0, Items).Select(item => new TraceContent($"item-{item}", Bytes: null))],
            [.. Enumerable.Range(0, Uavs).Select(uav => new TraceAnchor(uav.ToString(CultureInfo.InvariantCulture), Line: 0))]);
    }

    private static IEnumerable<T> MostCommon<T>(IEnumerable<T> all, int count)
        where T : notnull => all.CountBy(one => one).OrderByDescending(one => one.Value).Take(count).Select(one => one.Key);

    private float[][] NewTable() => [.. Enumerable.Range(0, UserTrace.Periods).Select(_ => new float[Uavs * Items])];
}
