namespace UavAgent.Simulation.Scenarios;

/// <summary>The sizes beyond which an experiment is refused, since it would run out of memory or never end.</summary>
internal static class Limits
{
    /// <summary>25 years. Deadlines are heap keys, and a double holds ticks exactly for 28.</summary>
    public const double Hours = 219_000;

    public const double TadSeconds = 30 * 86_400;
    public const long ItemBytes = 1_000_000_000_000;

    /// <summary>Anchors × items: every anchor keeps a few tables as long as the catalog.</summary>
    public const long TableCells = 20_000_000;

    /// <summary>Anchors × anchors × items: under a pre-loading policy, every anchor keeps every community's forecast.</summary>
    public const long ForecastCells = 50_000_000;

    /// <summary>Anchors × nodes: every node keeps a report of every anchor.</summary>
    public const long Reports = 100_000;

    public const long Requests = 2_000_000_000;
    public const long Visits = 20_000_000;
    public const int DemandChanges = 1000;
    public const int TraceRows = 10_000_000;
    public const int Runs = 2000;

    /// <summary>Runs × hours: the hourly series are kept until the output is written.</summary>
    public const long SeriesHours = 5_000_000;
}
