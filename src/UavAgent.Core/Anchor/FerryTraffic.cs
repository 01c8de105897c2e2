using UavAgent.Core.Contacts;
using UavAgent.Core.Serialization;

namespace UavAgent.Core.Anchor;

/// <summary>The last that an anchor saw of one ferry.</summary>
/// <param name="Left">Null while the contact lasts.</param>
internal sealed record FerrySighting(string Ferry, long Visit, string? Group, Vitals? Vitals, TimeSpan Arrived, TimeSpan? Left);

/// <summary>
/// How often ferries come and how long they stay, as running means of what this anchor has seen. Null until seen.
/// </summary>
internal sealed class FerryTraffic
{
    private const double Weight = 0.25;

    private readonly Dictionary<string, FerrySighting> _sightings = [];

    /// <summary>From one ferry, or group of ferries, to the next.</summary>
    public TimeSpan? Interval { get; private set; }

    /// <summary>From one visit to the same ferry's next.</summary>
    public TimeSpan? Loop { get; private set; }

    public TimeSpan? Stay { get; private set; }

    public TimeSpan? LastArrival { get; private set; }

    public IReadOnlyCollection<FerrySighting> Sightings => _sightings.Values;

    public enum Novelty
    {
        /// <summary>The link dropped and came back.</summary>
        SameVisit,

        /// <summary>Another ferry of its group is already here.</summary>
        JoinsGroup,

        NewVisit,
    }

    /// <summary>When the ferry's latest visit began.</summary>
    public TimeSpan? ArrivalOf(string ferry) => _sightings.GetValueOrDefault(ferry)?.Arrived;

    public Novelty Arrived(string ferry, Arrival arrival, TimeSpan now)
    {
        var last = _sightings.GetValueOrDefault(ferry);
        if (last?.Visit == arrival.Visit)
        {
            _sightings[ferry] = last with { Vitals = arrival.Vitals, Left = null };
            return Novelty.SameVisit;
        }

        if (last is not null)
        {
            Loop = Blend(Loop, now - last.Arrived);
            Stay = Blend(Stay, (last.Left ?? last.Arrived) - last.Arrived);
        }

        var joins = arrival.Group is not null && Sightings.Any(other => other.Left is null && other.Group == arrival.Group);
        _sightings[ferry] = new FerrySighting(ferry, arrival.Visit, arrival.Group, arrival.Vitals, now, null);
        if (joins)
        {
            return Novelty.JoinsGroup;
        }

        Interval = LastArrival is { } previous ? Blend(Interval, now - previous) : Interval;
        LastArrival = now;
        return Novelty.NewVisit;
    }

    public void Left(string ferry, TimeSpan lastHeard)
    {
        if (_sightings.TryGetValue(ferry, out var sighting) && sighting.Left is null)
        {
            _sightings[ferry] = sighting with { Left = lastHeard > sighting.Arrived ? lastHeard : sighting.Arrived };
        }
    }

    /// <summary>Only the means are kept: how long the anchor was off is unknown, and would spoil the next sample.</summary>
    public void Save(ItemWriter writer)
    {
        foreach (var mean in (TimeSpan?[])[Interval, Loop, Stay])
        {
            writer.WriteDuration(mean ?? TimeSpan.Zero);
        }
    }

    public void Restore(ItemReader reader)
    {
        (Interval, Loop, Stay) = (Read(), Read(), Read());

        TimeSpan? Read() => reader.ReadDuration() is { Ticks: > 0 } mean ? mean : null;
    }

    private static TimeSpan Blend(TimeSpan? mean, TimeSpan sample) =>
        mean is { } known ? known + (Weight * (sample - known)) : sample;
}
