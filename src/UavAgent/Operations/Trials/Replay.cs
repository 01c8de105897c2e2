using System.Text.Json;
using System.Text.Json.Nodes;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Input;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Operations;

/// <summary>A trial for the simulator: its requests as a trace, and a scenario with the fleet and timing that it had.</summary>
internal static class Replay
{
    public const string TraceFile = "trace.csv";
    public const string ScenarioFile = "scenario.json";

    private const double LongestLegSeconds = 86_400;

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    public static void Write(Trial trial, string folder)
    {
        // Anchors go by number, because the simulator would put names on its ring in order of appearance.
        var places = trial.Anchors.Index().ToDictionary(anchor => anchor.Item, anchor => anchor.Index);
        using (var csv = CsvWriter.Create(Path.Combine(folder, TraceFile), "time", "anchor", "content", "tad", "bytes"))
        {
            foreach (var (run, request, _) in trial.Requests)
            {
                var seconds = Math.Round((run.TimeOf(request) - trial.Requests[0].Time).TotalSeconds, 3);
                csv.WriteRow(
                    seconds, places[run.Header.Node], KeepEdges(request.Item),
                    Math.Min(request.Tad, Limits.TadSeconds), request.Bytes);
            }
        }

        File.WriteAllText(Path.Combine(folder, ScenarioFile), $"""
            // The fleet of a field trial, for `uav-agent simulate {ScenarioFile} --requests {TraceFile}`.
            // Anchors, from 0: {string.Join(", ", trial.Anchors)}.
            // Capacities and times are medians. What the journals did not show is left to the simulator's defaults.
            {ScenarioOf(trial).ToJsonString(Indented)}

            """);
    }

    /// <summary>The CSV reader trims cells, which would make "a" and "a " one item.</summary>
    private static string KeepEdges(string id) => id.Trim().Trim('\uFEFF', '\u200B') == id ? id : Uri.EscapeDataString(id);

    private static JsonObject ScenarioOf(Trial trial)
    {
        var nodes = trial.Runs.Select(run => run.Header).Reverse().DistinctBy(header => header.Node).ToList();
        var routes = trial.Contacts.Where(contact => contact.Duration is not null).GroupBy(FerryOf).Select(VisitsOf).ToList();
        var hover = Median(routes.SelectMany(visits => visits.Select(visit => visit.Left - visit.Came)));
        var transit = Median(routes.SelectMany(visits => visits.Zip(visits.Skip(1), (one, next) => next.Came - one.Left)));
        return Section(
            ("format", ScenarioReader.Format),
            ("anchors", Section(
                ("count", trial.Anchors.Count),
                ("capacity", CapacityOf(nodes, NodeRole.Anchor)),
                ("clusterSize", Median(ClusterSizes(trial))))),
            ("ferries", Section(
                ("count", nodes[0].Ferries),
                ("capacity", CapacityOf(nodes, NodeRole.Ferry)),
                ("hoverSeconds", SecondsOf(hover, least: 1)),
                ("transitSeconds", SecondsOf(transit, least: 0)))),
            ("links", Section(("dailyUplinkBytes", Median(nodes.Select(node => node.DailyUplinkBytes).OfType<long>())))));
    }

    private static JsonObject Section(params (string Key, JsonNode? Value)[] members) =>
        new(members.Where(member => member.Value is not null).Select(member => KeyValuePair.Create(member.Key, member.Value)));

    private static double? SecondsOf(TimeSpan? time, double least) =>
        time is { } known ? Math.Round(Math.Clamp(known.TotalSeconds, least, LongestLegSeconds), 1) : null;

    private static JsonNode? CapacityOf(List<RunEntry> nodes, NodeRole role) =>
        nodes.Where(node => node.Role == role).Select(node => node.Capacity).OrderBy(capacity => capacity.Amount).ToList() switch
        {
            [] => null,
            var all => all[all.Count / 2] is var median && median.CountsItems ? (JsonNode)median.Amount : $"{median.Amount}B",
        };

    /// <summary>For each anchor, how many anchors it was ever linked to over any number of hops, itself included.</summary>
    private static IEnumerable<int> ClusterSizes(Trial trial)
    {
        var clusters = trial.Anchors.ToDictionary(anchor => anchor, anchor => new List<string> { anchor });
        foreach (var (run, contact, _) in trial.Contacts)
        {
            if (clusters.TryGetValue(run.Header.Node, out var one) && clusters.TryGetValue(contact.Peer, out var other)
                && one != other)
            {
                one.AddRange(other);
                other.ForEach(anchor => clusters[anchor] = one);
            }
        }

        return clusters.Values.Select(cluster => cluster.Count);
    }

    private static T? Median<T>(IEnumerable<T> values)
        where T : struct => values.Order().ToList() is [_, ..] sorted ? sorted[sorted.Count / 2] : null;

    /// <returns>Null for a link between anchors.</returns>
    private static string? FerryOf(TrialContact contact) => contact.Run.Header.Role == NodeRole.Ferry ? contact.Run.Header.Node
        : contact.Contact.Role == NodeRole.Ferry ? contact.Contact.Peer
        : null;

    /// <summary>Links to one anchor with less than a minute between are one visit, whichever end noted them.</summary>
    private static List<(string Anchor, DateTimeOffset Came, DateTimeOffset Left)> VisitsOf(
        IGrouping<string?, TrialContact> ferry)
    {
        List<(string Anchor, DateTimeOffset Came, DateTimeOffset Left)> visits = [];
        foreach (var contact in ferry.Where(_ => ferry.Key is not null))
        {
            var anchor = contact.Run.Header.Node == ferry.Key ? contact.Contact.Peer : contact.Run.Header.Node;
            var left = contact.Time + contact.Duration!.Value;
            if (visits is [.., var last] && last.Anchor == anchor && contact.Time - last.Left < TimeSpan.FromMinutes(1))
            {
                visits[^1] = last with { Left = left > last.Left ? left : last.Left };
            }
            else
            {
                visits.Add((anchor, contact.Time, left));
            }
        }

        return visits;
    }
}
