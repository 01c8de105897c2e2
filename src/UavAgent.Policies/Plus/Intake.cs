namespace UavAgent.Policies.Plus;

/// <summary>
/// Whether another anchor would keep an item that it did not hold at its last report. Reports are up to a loop old, and an anchor
/// that is still learning changes much of its cache in that time; ferries should not go on bringing what it has taken in.
/// </summary>
/// <param name="table">Null until the anchor has reported, when it is taken to keep whatever comes.</param>
internal readonly struct Intake(DemandTable? table, TimeSpan? loop)
{
    /// <summary>The chance rises between these multiples of the anchor's lowest score, since both scores are estimates.</summary>
    private const double Doubtful = 0.8, Sure = 1.1;

    /// <summary>Short of certainty, so that such items are still ranked among themselves.</summary>
    private const double MostLikely = 0.95;

    /// <summary>
    /// A cache is in flux while one loop brings this share of all that its anchor knows, and settles in proportion.
    /// </summary>
    private const double NewsInFlux = 0.25;

    private readonly double _bar = table?.Bar ?? 0;
    private readonly double _flux =
        table is null || loop is null
            ? 1
            : Math.Min(1, table.Rate * loop.Value.TotalSeconds / (NewsInFlux * (table.Evidence + 1)));

    /// <param name="score">What the item would score there.</param>
    public double KeepChance(double score) =>
        MostLikely * _flux * (_bar > 0 ? Math.Clamp(((score / _bar) - Doubtful) / (Sure - Doubtful), 0, 1) : 1);
}
