using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Anchor;

/// <summary>What an anchor has done over its whole life, and in its last epochs. Shares count requests, not bytes.</summary>
internal sealed class AnchorTally
{
    private readonly long[] _served = new long[Enum.GetValues<Source>().Length];
    private long _ferried;
    private EpochCounts _atEpochStart;

    /// <summary>Requests that have ended. The sources sum to it.</summary>
    public long Requests { get; private set; }

    public long Available { get; private set; }

    public double DelaySeconds { get; private set; }

    /// <summary>The bill: every byte over the uplink, for requests, cache fills, catalogs and failed attempts alike.</summary>
    public long UplinkBytes { get; set; }

    /// <summary>Cached items dropped because they expired or left the catalog.</summary>
    public long ItemsWithdrawn { get; set; }

    /// <summary>Items that a ferry delivered after they had gone out on a want-list.</summary>
    public long WantsAnswered { get; set; }

    public long Epochs { get; set; }

    public AvailabilityReport LastEpochs { get; private set; }

    public long ServedBy(Source source) => _served[(int)source];

    public void Count(Source source, TimeSpan delay, bool available, long times = 1)
    {
        Requests += times;
        _served[(int)source] += times;
        Available += available ? times : 0;
        _ferried += available && source == Source.Ferry ? times : 0;
        DelaySeconds += source == Source.Unserved ? 0 : delay.TotalSeconds * times;
    }

    public void CloseEpoch()
    {
        var counts = new EpochCounts(
            Requests - _atEpochStart.Requests, Available - _atEpochStart.Available, _ferried - _atEpochStart.Ferried);
        LastEpochs = new AvailabilityReport(counts, LastEpochs.Last);
        _atEpochStart = new EpochCounts(Requests, Available, _ferried);
        Epochs++;
    }

    public void Save(ItemWriter writer)
    {
        Array.ForEach(_served, writer.WriteCount);
        writer.WriteCounts(new EpochCounts(Requests, Available, _ferried));
        writer.WriteCounts(_atEpochStart);
        writer.WriteCounts(LastEpochs.Last);
        writer.WriteCounts(LastEpochs.Before);
        writer.Write(DelaySeconds);
        writer.WriteCount(UplinkBytes);
        writer.WriteCount(ItemsWithdrawn);
        writer.WriteCount(WantsAnswered);
        writer.WriteCount(Epochs);
    }

    public void Restore(ItemReader reader)
    {
        for (var source = 0; source < _served.Length; source++)
        {
            _served[source] = reader.ReadCount();
        }

        (Requests, Available, _ferried) = reader.ReadCounts();
        _atEpochStart = reader.ReadCounts();
        LastEpochs = new AvailabilityReport(reader.ReadCounts(), reader.ReadCounts());
        DelaySeconds = reader.ReadNumber(0, double.MaxValue);
        UplinkBytes = reader.ReadCount();
        ItemsWithdrawn = reader.ReadCount();
        WantsAnswered = reader.ReadCount();
        Epochs = reader.ReadCount();
    }
}
