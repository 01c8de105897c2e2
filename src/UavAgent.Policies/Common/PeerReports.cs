using UavAgent.Core.Caching;
using UavAgent.Core.Contacts;

namespace UavAgent.Policies.Common;

internal static class PeerReports
{
    /// <summary>A report is at most one loop old while ferries fly. After this many, its anchor is taken to be lost.</summary>
    private const int LoopsUntilLost = 3;

    /// <summary>The rows of all the anchors' models together, so that a contact stays short however large the fleet is.</summary>
    private const int FleetModelBytes = 80_000;

    private const int LeastRows = 256;

    /// <summary>The reports of the anchors that are still heard from, in order of name so that sums are repeatable.</summary>
    public static List<Posting> LivePeers(this IAnchorView anchor)
    {
        var oldest = LoopsUntilLost * (anchor.Traffic.Loop ?? anchor.Settings.LongestEpoch);
        var live = new List<Posting>(anchor.Reports.Postings.Count);
        foreach (var posting in anchor.Reports.Postings)
        {
            if (anchor.Now - posting.MadeAt <= oldest)
            {
                live.Add(posting);
            }
        }

        live.Sort((one, other) => string.CompareOrdinal(one.Report.Anchor, other.Report.Anchor));
        return live;
    }

    /// <summary>How many items a shared model may list. On the link, an item takes up to three bytes and a cell two.</summary>
    public static int ModelRows(this IAnchorView anchor, int columns) =>
        Math.Clamp(
            FleetModelBytes / Math.Max(1, anchor.Settings.Anchors.Count) / (3 + (2 * columns)), LeastRows, ModelTable.MaxRows);
}
