using UavAgent.Core.Anchor;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Metrics;

/// <summary>The outcomes of some requests.</summary>
internal struct Counts
{
    public long Requests { get; set; }

    public long Available { get; set; }

    public long Served { get; set; }

    /// <summary>Summed over those served.</summary>
    public double DelaySeconds { get; set; }

    /// <summary>A share of requests. Null if there were none.</summary>
    public readonly double? Availability => Requests > 0 ? (double)Available / Requests : null;

    public readonly double? MeanDelaySeconds => Served > 0 ? DelaySeconds / Served : null;

    public static Counts Sum(ReadOnlySpan<Counts> parts)
    {
        Counts sum = default;
        foreach (var part in parts)
        {
            sum.Add(part);
        }

        return sum;
    }

    public void Add(in Counts other)
    {
        Requests += other.Requests;
        Available += other.Available;
        Served += other.Served;
        DelaySeconds += other.DelaySeconds;
    }
}

/// <summary>
/// The books of one run. A request counts in the period in which it was made, and a byte when its transfer ended.
/// </summary>
internal sealed class Ledger
{
    public static readonly TimeSpan Opening = TimeSpan.FromHours(6);

    private const int MaxEpochs = 4000;
    private static readonly TimeSpan EpochWithoutFerries = TimeSpan.FromMinutes(10);

    private readonly long[] _served = new long[Enum.GetValues<Source>().Length];
    private readonly TimeSpan _lateFrom;
    private Counts _total;
    private Counts _late;
    private double _bytes;
    private double _availableBytes;
    private double _availableDelaySeconds;

    public Ledger(Scenario scenario)
    {
        var visits = scenario.VisitInterval ?? EpochWithoutFerries;
        Epoch = visits * Math.Max(1, Math.Ceiling(scenario.Duration / visits / MaxEpochs));
        _lateFrom = scenario.Duration * 0.75;
        Hours = new Counts[Periods(TimeSpan.FromHours(1))];
        HourlyUplinkBytes = new long[Hours.Length];
        Epochs = new Counts[Periods(Epoch)];
        Communities = new Counts[scenario.Anchors.Count];

        long Periods(TimeSpan period) => ((scenario.Duration.Ticks - 1) / period.Ticks) + 1;
    }

    public Counts Total => _total;

    /// <summary>The last quarter of the run.</summary>
    public Counts Late => _late;

    /// <summary>The hours of <see cref="Opening"/>.</summary>
    public Counts Early => Counts.Sum(Hours.AsSpan(0, Math.Min(Hours.Length, (int)Opening.TotalHours)));

    public Counts[] Hours { get; }

    /// <summary>The time from one visit to the next, or a multiple of it that keeps a long run's series bounded.</summary>
    public TimeSpan Epoch { get; }

    public Counts[] Epochs { get; }

    public Counts[] Communities { get; }

    public DelayHistogram Delays { get; } = new();

    public long UplinkBytes { get; private set; }

    /// <summary>Downloads that brought any bytes. One that was cut and resumed counts twice.</summary>
    public long UplinkTransfers { get; private set; }

    public long[] HourlyUplinkBytes { get; }

    /// <summary>Bodies only, between drones.</summary>
    public long PeerBytes { get; private set; }

    /// <summary>Availability with each request weighted by its item's size.</summary>
    public double? ByteAvailability => _bytes > 0 ? _availableBytes / _bytes : null;

    /// <summary>The papers' access delay, which leaves the uplink out.</summary>
    public double? MeanAvailableDelaySeconds => _total.Available > 0 ? _availableDelaySeconds / _total.Available : null;

    public long ServedBy(Source source) => _served[(int)source];

    public void Count(int community, TimeSpan made, long bytes, in RequestOutcome outcome)
    {
        var one = new Counts { Requests = 1 };
        if (outcome.Source != Source.Unserved)
        {
            (one.Served, one.DelaySeconds) = (1, outcome.Delay.TotalSeconds);
            Delays.Add(outcome.Delay);
        }

        if (outcome.Available)
        {
            one.Available = 1;
            _availableBytes += bytes;
            _availableDelaySeconds += one.DelaySeconds;
        }

        _served[(int)outcome.Source]++;
        _bytes += bytes;
        _total.Add(one);
        Hours[made.Ticks / TimeSpan.TicksPerHour].Add(one);
        Epochs[made.Ticks / Epoch.Ticks].Add(one);
        Communities[community].Add(one);
        if (made >= _lateFrom)
        {
            _late.Add(one);
        }
    }

    public void CountUplink(TimeSpan at, long bytes)
    {
        UplinkBytes += bytes;
        UplinkTransfers += bytes > 0 ? 1 : 0;
        HourlyUplinkBytes[Math.Min(at.Ticks / TimeSpan.TicksPerHour, Hours.Length - 1)] += bytes;
    }

    public void CountPeer(TimeSpan at, long bytes) => PeerBytes += bytes;
}
