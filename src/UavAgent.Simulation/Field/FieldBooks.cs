using UavAgent.Core.Anchor;
using UavAgent.Simulation.Experiments;

namespace UavAgent.Simulation.Field;

/// <summary>The sources of CPS2DU's Table V.</summary>
internal enum Supplier
{
    Server,
    OwnDevice,
    Drone,
    OtherDevice,
}

/// <summary>The figures of the two cluster papers, over the served requests. Each needs its part of the field.</summary>
internal sealed class FieldBooks(FieldSpec spec)
{
    private readonly long[] _served = new long[Enum.GetValues<Supplier>().Length];
    private long _deliveredBytes;
    private (double Megabits, long Transfers) _throughput;
    private double _cost;

    public static IReadOnlyList<Measure> Measures { get; } =
    [
        Figure("throughputMbps", "Throughput", Unit.Mbps, books => books.Throughput),
        Figure("deliveredBytes", "Delivered", Unit.Bytes, books => books.Spec.Energy is null ? null : books._deliveredBytes),
        Figure("firstExhaustionSeconds", "First exhausted", Unit.Seconds, books => books.FirstExhaustion?.TotalSeconds),
        Share("serverShare", "Server", Supplier.Server),
        Share("ownDeviceShare", "Own device", Supplier.OwnDevice),
        Share("droneShare", "Drone", Supplier.Drone),
        Share("otherDeviceShare", "Other device", Supplier.OtherDevice),
        Figure("networkCost", "Network cost", Unit.CostPerRequest, books =>
            books.Spec.Cost is null || books.Served == 0 ? null : books._cost / books.Served),
    ];

    public TimeSpan? FirstExhaustion { get; set; }

    private FieldSpec Spec => spec;

    private long Served => _served.Sum();

    private double? Throughput =>
        spec.Channels is null || _throughput.Transfers == 0 ? null : _throughput.Megabits / _throughput.Transfers;

    /// <param name="seconds">From the request until the last byte reached the device.</param>
    public void Count(Supplier supplier, Source source, long bytes, double seconds)
    {
        _served[(int)supplier]++;
        if (supplier == Supplier.OwnDevice)
        {
            return;
        }

        _deliveredBytes += bytes;
        _throughput = seconds > 0 ? (_throughput.Megabits + (8e-6 * bytes / seconds), _throughput.Transfers + 1) : _throughput;
        if (spec.Cost?.Prices is { } prices)
        {
            _cost += source switch { Source.Cache => prices.Local, Source.Uplink => prices.Miss, _ => prices.Neighbour };
        }
    }

    /// <summary>The first term of FRPL's Eq. 12.</summary>
    public void CountStorage(double items, TimeSpan held) =>
        _cost += spec.Cost is { } cost ? cost.Prices.Caching * items * (held / cost.Period) : 0;

    private static Measure Figure(string key, string label, Unit unit, Func<FieldBooks, double?> of) =>
        new(key, label, unit, run => run.Field is { } books ? of(books) : null);

    private static Measure Share(string key, string label, Supplier supplier) => Figure(key, label, Unit.ShareOfServed, books =>
        books.Spec.Devices is null || books.Served == 0 ? null : (double)books._served[(int)supplier] / books.Served);
}
