using UavAgent.Core.Fleet;

namespace UavAgent.Web.Admin;

/// <summary>Running totals since the history began, as they stood <paramref name="AgeSeconds"/> ago.</summary>
internal readonly record struct HistoryPoint(
    double AgeSeconds, long Requests, long Available, long Served, double DelaySeconds, long UplinkBytes, long PeerBytes);

/// <summary>
/// The last day of one node or many, in at most <see cref="MaxPoints"/> points. When they are used up, every other one goes and
/// the step doubles; they are running totals, so that loses detail but no event. Only growth in a node's counters is added, so a
/// node that joins with a past, or restarts from an earlier snapshot, makes no jump. Safe for concurrent use.
/// </summary>
internal sealed class History
{
    public const int MaxPoints = 180;

    private static readonly TimeSpan LongestStep = TimeSpan.FromDays(1) / MaxPoints;

    private readonly List<(TimeSpan At, HistoryPoint Totals)> _points = [];
    private readonly Dictionary<string, HistoryPoint> _counters = [];
    private readonly Lock _lock = new();
    private TimeSpan _step = LongestStep / 256;
    private HistoryPoint _totals;

    public void Add(TimeSpan now, IReadOnlyCollection<NodeStatus> nodes)
    {
        lock (_lock)
        {
            foreach (var node in nodes)
            {
                // Both ends of a contact count its bytes, so a fleet's are taken from the anchors alone.
                var counters = CountersOf(node, withPeerBytes: node.Role == NodeRole.Anchor || nodes.Count == 1);
                _totals = Grow(_totals, _counters.GetValueOrDefault(node.Name, counters), counters);
                _counters[node.Name] = counters;
            }

            if (_points.Count == 0 || now - _points[^1].At >= _step)
            {
                MakeRoom();
                _points.Add((now, _totals));
            }
        }
    }

    /// <summary>Oldest first, ending with the present.</summary>
    public IReadOnlyList<HistoryPoint> Read(TimeSpan now)
    {
        lock (_lock)
        {
            return [.. _points.Select(point => point.Totals with { AgeSeconds = AgeOf(point.At) }), _totals];
        }

        double AgeOf(TimeSpan at) => Math.Round((now - at).TotalSeconds, 1);
    }

    private static HistoryPoint CountersOf(NodeStatus node, bool withPeerBytes)
    {
        var served = node.Requests - node.Served.Unserved;
        var peerBytes = withPeerBytes ? node.Peers.BytesSent + node.Peers.BytesReceived : 0;
        return new HistoryPoint(
            0, node.Requests, node.Available, served, served * (node.MeanDelaySeconds ?? 0), node.UplinkBytes, peerBytes);
    }

    private static HistoryPoint Grow(HistoryPoint totals, HistoryPoint before, HistoryPoint after) => new(
        0,
        totals.Requests + Math.Max(0, after.Requests - before.Requests),
        totals.Available + Math.Max(0, after.Available - before.Available),
        totals.Served + Math.Max(0, after.Served - before.Served),
        Math.Round(totals.DelaySeconds + Math.Max(0, after.DelaySeconds - before.DelaySeconds), 3),
        totals.UplinkBytes + Math.Max(0, after.UplinkBytes - before.UplinkBytes),
        totals.PeerBytes + Math.Max(0, after.PeerBytes - before.PeerBytes));

    private void MakeRoom()
    {
        if (_points.Count < MaxPoints)
        {
            return;
        }

        if (_step >= LongestStep)
        {
            _points.RemoveAt(0);
            return;
        }

        var kept = _points.Where((_, index) => index % 2 == 0).ToList();
        _points.Clear();
        _points.AddRange(kept);
        _step *= 2;
    }
}
