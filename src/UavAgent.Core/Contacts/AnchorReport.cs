using UavAgent.Core.Fleet;
using UavAgent.Core.Library;

namespace UavAgent.Core.Contacts;

/// <summary>All that an anchor tells the fleet. It holds aggregates only: never an address, or one person's history.</summary>
/// <param name="Sequence">Rises with each report, so that the newest wins whatever the order of arrival.</param>
/// <param name="Epoch">The learning epoch that <paramref name="Availability"/> and <paramref name="Model"/> belong to.</param>
internal sealed record AnchorReport(
    string Anchor,
    long Sequence,
    long Epoch,
    ItemSet Holdings,
    IReadOnlyList<Want> Wants,
    AvailabilityReport Availability,
    ModelTable? Model,
    Vitals? Vitals)
{
    public const int MaxWants = 2048;

    /// <summary>Null from an anchor that has no neighbour.</summary>
    public Reach? Reach { get; init; }

    public ReportMark Mark => new(Anchor, Sequence, Epoch);
}

/// <summary>What an anchor offers its cluster.</summary>
/// <param name="Links">Its neighbours.</param>
/// <param name="Relays">Whether it carries items for others.</param>
internal sealed record Reach(IReadOnlyList<string> Links, bool Relays, bool SharesUplink);

internal readonly record struct ReportMark(string Anchor, long Sequence, long Epoch);

/// <summary>A report on a link. Clocks are not trusted, so it carries its age rather than a time.</summary>
internal readonly record struct AgedReport(AnchorReport Report, TimeSpan Age);

/// <summary>An item that requests are waiting for.</summary>
/// <param name="Within">How long after the report was made a ferry could still deliver it.</param>
internal readonly record struct Want(int Item, int Requests, TimeSpan Within);

/// <summary>How the requests that ended in one epoch were served.</summary>
/// <param name="Available">Served in time without the uplink.</param>
/// <param name="Ferried">Those of <paramref name="Available"/> that a ferry brought.</param>
internal readonly record struct EpochCounts(long Requests, long Available, long Ferried)
{
    public double Availability => Requests == 0 ? 0 : (double)Available / Requests;

    public double FerriedShare => Requests == 0 ? 0 : (double)Ferried / Requests;
}

/// <summary>The last two epochs, since rewards depend on whether availability rose or fell.</summary>
internal readonly record struct AvailabilityReport(EpochCounts Last, EpochCounts Before);

/// <summary>What the flight controller last said, for the operator's map.</summary>
internal sealed record Vitals(GeoPoint? Position, int? BatteryPercent);
