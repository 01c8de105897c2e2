using UavAgent.Core.Caching;

namespace UavAgent.Core.Anchor;

internal sealed record AnchorSettings(string Name, Capacity Capacity)
{
    /// <summary>Every anchor of the fleet, this one included.</summary>
    public IReadOnlyList<string> Anchors { get; init; } = [Name];

    /// <summary>With no ferry to wait for, a miss is fetched at once.</summary>
    public bool HasFerries { get; init; }

    public bool HasUplink { get; init; } = true;

    /// <summary>The only source of a policy's randomness.</summary>
    public int Seed { get; init; }

    /// <summary>Where a policy runs work that would hold up requests.</summary>
    public IWorkScheduler Background { get; init; } = InlineScheduler.Instance;

    public int MaxPending { get; init; } = 10_000;

    /// <summary>How long past its deadline a request goes on waiting while the uplink cannot serve it.</summary>
    public TimeSpan MaxOverdue { get; init; } = TimeSpan.FromHours(6);

    /// <summary>Space beside the cache, for bodies on their way in and deliveries that wait to be collected.</summary>
    public long HoldBytes { get; init; } = 4_000_000_000;

    /// <summary>
    /// How long a delivery waits to be collected. With zero, one that the policy does not keep is gone at once.
    /// </summary>
    public TimeSpan HoldTime { get; init; } = TimeSpan.FromHours(24);

    public int MaxUplinkFetches { get; init; } = 4;

    public long DailyUplinkBytes { get; init; } = long.MaxValue;

    /// <summary>The part of the daily budget that only pinned items may spend.</summary>
    public long PinnedReserveBytes { get; init; }

    /// <summary>At or below this charge the anchor stops relaying and hands over its model.</summary>
    public int LowBatteryPercent { get; init; } = 20;

    /// <summary>The least time between two reports to neighbours, and so how stale their view of this cache may be.</summary>
    public TimeSpan SummaryInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Ferries' visits close epochs. This closes one when no ferry comes.</summary>
    public TimeSpan LongestEpoch { get; init; } = TimeSpan.FromHours(2);
}
