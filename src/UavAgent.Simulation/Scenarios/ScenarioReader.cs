using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Simulation.Field;
using UavAgent.Simulation.Metrics;

namespace UavAgent.Simulation.Scenarios;

/// <summary>Reads a scenario's settings, and holds their defaults. Problems are recorded in the settings.</summary>
internal static class ScenarioReader
{
    public const int Format = 1;

    private const double LeastHours = 0.001;
    private const double LongestLegSeconds = 86_400;

    public static Scenario Read(SettingsSection root)
    {
        root.Integer("format", Format, min: 1, max: Format);
        var anchors = ReadAnchors(root.Section("anchors"));
        var ferries = ReadFerries(root.Section("ferries"));
        return new Scenario(
            Hours(root, "hours", LeastHours) ?? TimeSpan.FromHours(24),
            ReadContents(root.Section("contents")),
            anchors,
            ferries,
            ReadLinks(root.Section("links")) with { Satellite = SatelliteLink.Read(root.Section("links").Section("satellite")) },
            ReadDemand(root.Section("demand"), anchors.Count),
            [.. root.Sections("faults").Select(fault => ReadFault(fault, anchors.Count, ferries.Count))])
        {
            Field = FieldReader.Read(root, anchors.Count),
        };
    }

    /// <summary>Refuses settings that are each in range, but too much together.</summary>
    /// <param name="traceItems">Null when demand is generated.</param>
    public static void CheckSize(SettingsSection root, Scenario scenario, int? traceItems, bool preloads)
    {
        var (anchors, ferries, demand) = (scenario.Anchors.Count, scenario.Ferries, scenario.Demand);
        var items = traceItems ?? scenario.ItemsAtEnd;
        var visits = ferries.Count * (scenario.Duration / (ferries.Hover + ferries.Transit));
        Check("anchors", "count", (double)anchors * items, Limits.TableCells, "anchors times items", "Use fewer of either.");
        Check("ferries", "count", anchors + ferries.Count, FleetPlan.MaxNodes, "anchors and ferries", "Use fewer.");
        Check("anchors", "count", anchors * (anchors + ferries.Count), Limits.Reports, "anchors times drones", "Use fewer.");
        Check("ferries", "hoverSeconds", visits, Limits.Visits, "ferry visits", "Hover for longer, or shorten the run.");
        FieldReader.CheckSize(root, scenario);
        if (preloads)
        {
            var cells = (double)anchors * anchors * items;
            Check("anchors", "count", cells, Limits.ForecastCells, "anchors squared times items to pre-load", "Use fewer.");
        }

        if (traceItems is null)
        {
            var requests = demand.RequestsPerSecond * anchors * scenario.Duration.TotalSeconds;
            var changes = demand.Shifts.Select(shift => shift.Times).Append(demand.NewItems?.Times)
                .Sum(times => times?.CountBefore(scenario.Duration));
            Check("demand", "requestsPerSecond", requests, Limits.Requests, "requests", "Lower the rate, or shorten the run.");
            Check("demand", "newItems", items, Catalog.MaxItems, "items by the end", "Release fewer.");
            Check("demand", "shifts", changes ?? 0, Limits.DemandChanges, "shifts and releases", "Raise everyHours.");
        }

        void Check(string section, string key, double amount, double limit, string what, string remedy)
        {
            if (amount > limit)
            {
                root.Section(section).Reject(key, $"this makes {amount:N0} {what}, and the limit is {limit:N0}. {remedy}");
            }
        }
    }

    private static ContentSpec ReadContents(SettingsSection contents) => new(
        contents.Integer("count", 2000, min: 1, max: Catalog.MaxItems),
        contents.Bytes("bytes", 1_000_000, min: 1, max: Limits.ItemBytes),
        contents.Number("sizeSpread", 0, min: 0, max: 4));

    private static AnchorSpec ReadAnchors(SettingsSection anchors) => new(
        anchors.Integer("count", 4, min: 1, max: FleetPlan.MaxNodes),
        anchors.Capacity("capacity", Capacity.Items(200)),
        anchors.Integer("clusterSize", 1, min: 1, max: FleetPlan.MaxNodes),
        anchors.Integer("maxPending", 10_000, min: 1, max: 100_000));

    private static FerrySpec ReadFerries(SettingsSection section)
    {
        var ferries = new FerrySpec(
            section.Integer("count", 8, min: 0, max: FleetPlan.MaxNodes),
            section.Capacity("capacity", Capacity.Items(25)),
            section.Integer("groupSize", 1, min: 1, max: FleetPlan.MaxNodes),
            section.Seconds("hoverSeconds", 600, min: 1, max: LongestLegSeconds),
            section.Seconds("transitSeconds", 300, max: LongestLegSeconds),
            section.Seconds("earlyContactSeconds", 0, max: LongestLegSeconds));
        if (ferries.Count % ferries.GroupSize != 0)
        {
            section.Reject(
                "groupSize",
                $"{ferries.Count} ferries do not make groups of {ferries.GroupSize}. Make the count a multiple of it.");
        }

        if (ferries.EarlyContact > ferries.Transit)
        {
            section.Reject("earlyContactSeconds", "contact cannot begin before the transit does. Write at most transitSeconds.");
        }

        return ferries;
    }

    private static LinkSpec ReadLinks(SettingsSection links) => new(
        links.OptionalBytes("peerBytesPerSecond", min: 1),
        links.OptionalBytes("uplinkBytesPerSecond", min: 1),
        links.OptionalBytes("dailyUplinkBytes"));

    private static DemandSpec ReadDemand(SettingsSection demand, int anchors) => new(
        demand.Number("requestsPerSecond", 1, min: 0, max: 100_000),
        demand.Number("zipf", 0.4, min: 0, max: 10),
        demand.Seconds("tadSeconds", 450, max: Limits.TadSeconds),
        demand.Number("swapProbability", 0.25, min: 0, max: 1),
        demand.Integer("swapReach", 500, min: 1),
        Math.Min(anchors, demand.Integer("tastes", anchors, min: 1)),
        [.. demand.Sections("deadlines").Select(ReadDeadline)],
        [.. demand.Sections("shifts").Select(ReadShift)],
        demand.Has("newItems") ? ReadNewItems(demand.Section("newItems")) : null);

    private static DeadlineRule ReadDeadline(SettingsSection rule)
    {
        Require(rule, "tadSeconds", "Give these items' deadline.");
        var from = rule.Integer("fromRank", 1, min: 1);
        return new DeadlineRule(
            from,
            rule.Integer("toRank", int.MaxValue, min: from),
            rule.Number("share", 1, min: 0, max: 1),
            rule.Seconds("tadSeconds", 0, max: Limits.TadSeconds));
    }

    private static Shift ReadShift(SettingsSection section)
    {
        var shift = new Shift(
            ReadTimes(section),
            section.Number("reshuffle", 0, min: 0, max: 1),
            section.Number("swapProbability", 0, min: 0, max: 1),
            section.Boolean("alternate"),
            section.OptionalNumber("zipf", min: 0, max: 10));
        if (!(section.Has("reshuffle") || section.Has("swapProbability") || section.Has("alternate") || section.Has("zipf")))
        {
            section.Reject("", "this shift changes nothing. Give it reshuffle, swapProbability, alternate or zipf.");
        }

        return shift;
    }

    private static NewItems ReadNewItems(SettingsSection section) => new(
        ReadTimes(section),
        section.Integer("count", 1, min: 1, max: Catalog.MaxItems),
        section.Integer("topRanks", int.MaxValue, min: 1));

    private static Recurrence ReadTimes(SettingsSection section)
    {
        if (!section.Has("everyHours"))
        {
            Require(section, "atHours", "Say when it happens, or give everyHours.");
        }

        var every = Hours(section, "everyHours", LeastHours);
        return new Recurrence(Hours(section, "atHours", LeastHours) ?? every ?? TimeSpan.Zero, every);
    }

    private static Fault ReadFault(SettingsSection fault, int anchors, int ferries)
    {
        Require(fault, "kind", "Write one of ferryLost, anchorLost, uplinkOutage, radioOutage.");
        Require(fault, "atHours", "Say when the fault begins.");
        var kind = fault.OptionalEnum<FaultKind>("kind");
        var (key, count) = kind is FaultKind.FerryLost or FaultKind.RadioOutage ? ("ferry", ferries) : ("anchor", anchors);
        var node = fault.OptionalInteger(key, min: 0);
        if (kind is null)
        {
            fault.Ignore("ferry");
        }
        else if (node >= count && count > 0)
        {
            // With no ferries at all the fault strikes nothing, so that a sweep of their number may start at 0.
            fault.Reject(key, $"there is no {key} {node}: the scenario has {count}, numbered from 0.");
        }

        return new Fault(
            kind ?? default, node, Hours(fault, "atHours", 0) ?? TimeSpan.Zero, Hours(fault, "forHours", LeastHours));
    }

    private static TimeSpan? Hours(SettingsSection section, string key, double least) =>
        section.OptionalNumber(key, least, Limits.Hours) is { } hours ? TimeSpan.FromHours(hours) : null;

    private static void Require(SettingsSection section, string key, string remedy)
    {
        if (!section.Has(key))
        {
            section.Reject(key, $"this setting is required. {remedy}");
        }
    }
}
