using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;
using UavAgent.Core.Library;
using UavAgent.Policies.Common;

namespace UavAgent.Policies.Plus;

/// <summary>
/// Where deadlines outlast a ferry's loop, the fleet needs one copy of an item and not one at each anchor.
/// 1. An item's home is the anchor that holds it. Among several, it is the one with the highest rendezvous hash, which each works
///    out for itself; when an anchor is lost, the next in line is the home.
/// 2. The home values the item for every community that a ferry can take it to in time. Elsewhere it is worth that much less.
/// 3. The anchor watches how many of those deliveries arrive. If ferries are too small or too few, it keeps its own copies again.
/// </summary>
internal sealed class Homes(IAnchorView anchor)
{
    /// <summary>What a spare copy is still worth: it saves a wait, and room on a ferry.</summary>
    private const double SpareWorth = 0.1;

    /// <summary>
    /// Ferries that fail some requests are full, and would fail nearly every further one. So a failure counts this often.
    /// </summary>
    private const double FailureWeight = 2;

    /// <summary>Deliveries are judged over this many loops.</summary>
    private const double LoopsRemembered = 8;

    private readonly ulong _ownName = Dice.Hash(anchor.Settings.Name);
    private ItemSet _away = new(anchor.Catalog.Count);
    private (double Soonest, double Interval) _delivery = (double.PositiveInfinity, 1);
    private (double Expected, double Delivered) _record;
    private double _relief;

    /// <summary>
    /// The chance that a ferry can answer a want in time. One must take the want away and fly the loop: at best it is about to
    /// leave, and at worst one has just left. All in seconds.
    /// </summary>
    public static double Reach(double tad, double soonest, double interval) => Math.Clamp((tad - soonest) / interval, 0, 1);

    public bool IsAway(int item) => _away.Contains(item);

    /// <summary>The share of a copy's worth that ferries make up for, at this TAD in seconds.</summary>
    public double Relief(double tad) => _relief * Reach(tad);

    public void OnMiss(int item, double tad) => _record.Expected += IsAway(item) ? Reach(tad) : 0;

    public void OnDelivery(int item, double tad) => _record.Delivered += IsAway(item) && Reach(tad) > 0 ? 1 : 0;

    /// <param name="peers">The anchors that ferries link with this one.</param>
    public void Update(List<Posting> peers, double longestTad)
    {
        _delivery =
            peers.Count > 0 && anchor.Traffic is { Loop: { Ticks: > 0 } loop, Stay: { } stay, Interval: { Ticks: > 0 } interval }
            ? ((loop - stay).TotalSeconds, interval.TotalSeconds)
            : (double.PositiveInfinity, 1);
        var kept = Math.Max(0, 1 - (_delivery.Interval / (LoopsRemembered * Math.Max(_delivery.Soonest, _delivery.Interval))));
        _record = (kept * _record.Expected, kept * _record.Delivered);
        var failed = Math.Max(0, _record.Expected - _record.Delivered) / (_record.Expected + 1);
        _relief = Math.Max(0, 1 - SpareWorth - (FailureWeight * failed));
        _away = new ItemSet(anchor.Catalog.Count);
        foreach (var peer in Reach(longestTad) > 0 ? peers : [])
        {
            var name = Dice.Hash(peer.Report.Anchor);
            foreach (var item in peer.Report.Holdings)
            {
                _ = (!anchor.Holdings.Contains(item) || Outranks(name, item)) && _away.Add(item);
            }
        }
    }

    /// <summary>The name of the item's home, among the peers that hold it.</summary>
    public string? HomeOf(int item, List<Posting> peers) => peers.Where(peer => peer.Report.Holdings.Contains(item))
        .Select(peer => peer.Report.Anchor).MaxBy(name => Rank(Dice.Hash(name), item));

    private double Reach(double tad) => Reach(tad, _delivery.Soonest, _delivery.Interval);

    private bool Outranks(ulong name, int item) => Rank(name, item) > Rank(_ownName, item);

    private ulong Rank(ulong name, int item) => Dice.Mix(name ^ anchor.Catalog.KeyOf(item));
}
