using UavAgent.Simulation.Field;

namespace UavAgent.Simulation.Experiments;

internal enum Unit
{
    Count,
    ShareOfRequests,
    ShareOfBytes,
    Index,
    Bytes,
    Seconds,
    Hours,
    ShareOfServed,
    Mbps,
    CostPerRequest,
}

/// <summary>One figure of a run. Every output takes its figures from <see cref="All"/>, so a new one is a line here.</summary>
/// <param name="Key">Its name in JSON and CSV.</param>
/// <param name="Of">Null where the figure does not exist, such as a share of no requests.</param>
internal sealed record Measure(string Key, string Label, Unit Unit, Func<RunResult, double?> Of)
{
    public static Measure Requests { get; } = new("requests", "Requests", Unit.Count, run => run.Ledger.Total.Requests);

    public static Measure Availability { get; } =
        new("availability", "Availability", Unit.ShareOfRequests, run => run.Ledger.Total.Availability ?? 0);

    public static Measure Early { get; } =
        new("first6HoursAvailability", "First 6 h", Unit.ShareOfRequests, run => run.Ledger.Early.Availability);

    public static Measure Late { get; } =
        new("lateAvailability", "Late", Unit.ShareOfRequests, run => run.Ledger.Late.Availability);

    public static Measure BlindCeiling { get; } =
        new("blindCeiling", "Blind ceiling", Unit.ShareOfRequests, run => run.BlindCeiling);

    public static Measure ByteAvailability { get; } =
        new("byteAvailability", "Availability", Unit.ShareOfBytes, run => run.Ledger.ByteAvailability);

    public static Measure Unserved { get; } = new("unservedShare", "Unserved", Unit.ShareOfRequests, run =>
        (run.Ledger.Total.Requests - run.Ledger.Total.Served) / Math.Max(1.0, run.Ledger.Total.Requests));

    public static Measure UplinkBytes { get; } = new("uplinkBytes", "Uplink", Unit.Bytes, run => run.Ledger.UplinkBytes);

    public static Measure PreloadBytes { get; } = new("preloadBytes", "Pre-loaded", Unit.Bytes, run => run.PreloadBytes);

    public static Measure MeanDelay { get; } =
        new("meanDelaySeconds", "Mean delay", Unit.Seconds, run => run.Ledger.Total.MeanDelaySeconds ?? 0);

    public static Measure Recovery { get; } = new("recoveryHours", "Recovery", Unit.Hours, run => run.RecoveryHours);

    public static IReadOnlyList<Measure> All { get; } =
    [
        Requests, Availability, Early, Late, BlindCeiling,
        new("analyticBound", "Analytic bound", Unit.ShareOfRequests, run => run.AnalyticBound),
        ByteAvailability, Unserved, UplinkBytes, PreloadBytes,
        new("peerBytes", "Between drones", Unit.Bytes, run => run.Ledger.PeerBytes),
        new("satelliteCost", "Satellite cost", Unit.Count, run =>
            run.Variant.Scenario.Links.Satellite.Cost(run.Ledger.UplinkTransfers, run.Ledger.UplinkBytes)),
        new("satelliteSeconds", "Satellite time", Unit.Seconds, run =>
            run.Variant.Scenario.Links.Satellite.Seconds(run.Ledger.UplinkTransfers, run.Ledger.UplinkBytes)),
        MeanDelay,
        new("meanAvailableDelaySeconds", "Mean delay without the uplink", Unit.Seconds, run =>
            run.Ledger.MeanAvailableDelaySeconds),
        Percentile(50), Percentile(95), Percentile(99),
        new("communitySpread", "Best less worst community", Unit.ShareOfRequests, run => run.Spread),
        new("cacheSimilarity", "Cache similarity at the end", Unit.Index, run => run.Similarity[^1]),
        new("rankingDistance", "Distance between rankings", Unit.Index, run => run.RankingDistance),
        Recovery,
        new("reactivityHours", "Reactivity time ψ", Unit.Hours, run =>
            run.Shifts.Average(shift => (double?)shift.Turn.TotalHours)),
        new("lowestAvailability", "Lowest point χ", Unit.ShareOfRequests, run =>
            run.Shifts.Average(shift => (double?)shift.Lowest)),
        new("crossoverRatio", "Crossover ratio ζ", Unit.Index, run => run.Shifts.Average(shift => shift.Crossover)),
        .. FieldBooks.Measures,
    ];

    private static Measure Percentile(int percent) =>
        new($"p{percent}DelaySeconds", $"Delay, {percent}th percentile", Unit.Seconds, run =>
            run.Ledger.Delays.PercentileSeconds(percent));
}
