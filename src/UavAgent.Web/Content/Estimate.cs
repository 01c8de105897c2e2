using UavAgent.Core.Anchor;
using UavAgent.Core.Library;

namespace UavAgent.Web.Content;

internal enum WaitingFor
{
    Ferry,
    Uplink,
    UplinkDown,
    Budget,
}

/// <summary>
/// When a miss will be served, as far as the anchor knows. Only the uplink makes a promise: a ferry may not carry the item.
/// </summary>
/// <param name="Obstacle">What would keep the uplink from serving it now, if there is an uplink.</param>
/// <param name="UplinkStarts">Null if the uplink cannot serve it.</param>
/// <param name="Arrives">When the uplink would have brought all of it; null if that cannot be said.</param>
/// <param name="NextFerry">Null if unknown, or later than the uplink.</param>
internal sealed record Estimate(
    WaitingFor For, bool IsArriving, WaitingFor? Obstacle, TimeSpan? UplinkStarts, TimeSpan? Arrives, TimeSpan? NextFerry)
{
    /// <summary>Whether there are ferries, but too few have come to tell when the next will.</summary>
    public bool FerryIsUnknown { get; init; }

    /// <summary>Often while something is about to happen, and otherwise seldom, to spare the phone's battery.</summary>
    public int PollSeconds =>
        IsArriving ? 2 : FerryIsUnknown && For == WaitingFor.Ferry ? 5
        : (int)Math.Clamp(((NextFerry ?? Arrives ?? UplinkStarts)?.TotalSeconds ?? 40) / 8, 2, 30);

    public static Estimate Of(IContentDesk desk, CatalogItem item, Ticket ticket)
    {
        var progress = desk.ProgressOf(ticket);
        return Of(desk.Outlook, item, progress.UntilDeadline, progress.Fetching);
    }

    public static Estimate Of(Outlook outlook, CatalogItem item, TimeSpan untilDeadline, Source? fetching = null)
    {
        // While the uplink is down, a fetch from it is only a probe.
        var arriving = fetching is not null && (fetching != Source.Uplink || outlook.Uplink == UplinkState.Up);
        WaitingFor? obstacle = outlook.Uplink switch
        {
            UplinkState.Down => WaitingFor.UplinkDown,
            UplinkState.Absent when !outlook.HasFerries => WaitingFor.UplinkDown,
            UplinkState.Up when !arriving && !item.Pinned && item.Bytes > outlook.BudgetLeft => WaitingFor.Budget,
            _ => null,
        };
        var ferryFirst =
            outlook.HasFerries && !arriving && (untilDeadline > TimeSpan.Zero || outlook.Uplink == UplinkState.Absent);
        TimeSpan? starts =
            obstacle is not null || outlook.Uplink == UplinkState.Absent ? null : ferryFirst ? untilDeadline : TimeSpan.Zero;
        TimeSpan? transfer = outlook.UplinkBytesPerSecond is > 0 and var rate
            ? TimeSpan.FromSeconds(Math.Min(item.Bytes / rate, PortalOptions.LongestTad.TotalSeconds))
            : null;
        return new Estimate(
            ferryFirst || fetching is Source.Ferry or Source.Neighbour ? WaitingFor.Ferry : obstacle ?? WaitingFor.Uplink,
            arriving,
            obstacle,
            starts,
            starts + transfer,
            !outlook.HasFerries || outlook.NextFerry >= starts ? null : outlook.NextFerry)
        {
            FerryIsUnknown = outlook is { HasFerries: true, NextFerry: null },
        };
    }
}
