using System.Collections.Immutable;
using UavAgent.Core.Anchor;

namespace UavAgent.Sitl.Users;

/// <summary>How one request ended, as its user saw it.</summary>
/// <param name="Delay">Until the answer began.</param>
/// <param name="Failure">Why it was unserved.</param>
internal sealed record Outcome(Source Source, TimeSpan Delay, string? Failure = null)
{
    public const string Corrupt = "corrupt body";

    /// <summary>The body was the version that a library update published.</summary>
    public bool IsUpdated { get; init; }

    public static Outcome Unserved(string why) => new(Source.Unserved, default, why);
}

internal sealed record Served(long Cache, long Neighbour, long Ferry, long Uplink, long Unserved);

/// <summary>Counts of ended requests. Each has one source, so the sources always sum to the requests.</summary>
/// <param name="Available">Served in time without the uplink.</param>
internal sealed record Tally(
    Served Served, long Available, long Updated, TimeSpan TotalDelay, ImmutableSortedDictionary<string, long> Failures)
{
    public static Tally Empty { get; } =
        new(new(0, 0, 0, 0, 0), 0, 0, default, ImmutableSortedDictionary.Create<string, long>(StringComparer.Ordinal));

    public long Requests => Served.Cache + Served.Neighbour + Served.Ferry + Served.Uplink + Served.Unserved;

    public long Corrupt => Failures.GetValueOrDefault(Outcome.Corrupt);

    public double Availability => (double)Available / Math.Max(1, Requests);

    public double MeanDelaySeconds => TotalDelay.TotalSeconds / Math.Max(1, Requests - Served.Unserved);

    public static Tally Of(Outcome outcome, TimeSpan tad)
    {
        long One(Source source) => outcome.Source == source ? 1 : 0;
        var inTime = outcome.Source == Source.Cache
            || (outcome.Source is Source.Neighbour or Source.Ferry && outcome.Delay <= tad);
        return new Tally(
            new Served(One(Source.Cache), One(Source.Neighbour), One(Source.Ferry), One(Source.Uplink), One(Source.Unserved)),
            inTime ? 1 : 0,
            outcome.IsUpdated ? 1 : 0,
            outcome.Delay,
            outcome.Failure is null ? Empty.Failures : Empty.Failures.Add(outcome.Failure, 1));
    }

    public Tally Plus(Tally other) => new(
        new Served(
            Served.Cache + other.Served.Cache, Served.Neighbour + other.Served.Neighbour, Served.Ferry + other.Served.Ferry,
            Served.Uplink + other.Served.Uplink, Served.Unserved + other.Served.Unserved),
        Available + other.Available,
        Updated + other.Updated,
        TotalDelay + other.TotalDelay,
        Failures.SetItems(
            other.Failures.Select(entry => KeyValuePair.Create(entry.Key, Failures.GetValueOrDefault(entry.Key) + entry.Value))));
}
