using System.Globalization;
using UavAgent.Core;

namespace UavAgent.Sitl.Reporting;

/// <summary>Progress for a log or a pipe: a line for each stage, and one every few seconds of flight.</summary>
internal sealed class PlainProgress(TextWriter output) : IProgressView
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private string _stage = "";
    private TimeSpan _due = Interval;

    public void Note(string text) => output.WriteLine(text);

    public void Show(FleetReport report)
    {
        if (report.Stage != _stage)
        {
            Note($"{_stage = report.Stage}.");
        }

        if (report.Elapsed >= _due)
        {
            _due = Interval * (Math.Floor(report.Elapsed / Interval) + 1);
            var served = report.Users.Served;
            var ferries = report.Nodes.Except(report.Anchors).Select(ferry => $"{ferry.Name} {LiveProgress.Doing(ferry)}");
            var neighbours = served.Neighbour > 0 ? $"neighbour {served.Neighbour}, " : "";
            var counts = string.Create(
                CultureInfo.InvariantCulture,
                $"{report.Elapsed.TotalSeconds,4:0} s  cache {served.Cache}, {neighbours}ferry {served.Ferry}, "
                + $"uplink {served.Uplink} ({ByteSize.Format(report.UplinkBytes)}), unserved {served.Unserved}, "
                + $"waiting {report.Nodes.Sum(node => node.Waiting)}; "
                + $"contacts {report.Contacts}, rounds {report.FederationRounds}");
            Note(string.Join("; ", (string[])[counts, .. report.Remarks(), .. ferries]));
        }
    }
}
