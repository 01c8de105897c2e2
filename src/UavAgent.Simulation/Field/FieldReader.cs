using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Policies.Cps2du;
using UavAgent.Policies.Frpl;
using UavAgent.Simulation.Scenarios;

namespace UavAgent.Simulation.Field;

/// <summary>Reads the sections that switch on the parts of a <see cref="FieldSpec"/>, and holds their defaults.</summary>
internal static class FieldReader
{
    private const double MaxSteps = 200_000_000;
    private const double PeoplePerStep = 100;
    private const int MaxDevices = 10_000;

    private static readonly string[] Sections = ["topology", "channels", "energy", "devices", "crowds", "networkCost"];

    /// <returns>Null if the scenario has none of the sections.</returns>
    public static FieldSpec? Read(SettingsSection root, int anchors) => !Sections.Any(root.Has) ? null : new(
        ReadTopology(root.Section("topology"), anchors, root.Has("topology")),
        Optional(root, "channels", ReadChannels),
        Optional(root, "energy", ReadEnergy),
        Optional(root, "devices", section => ReadDevices(section, anchors)),
        Optional(root, "crowds", ReadCrowds),
        Optional(root, "networkCost", section => new CostSpec(NetworkCosts.Read(section), FrplTuning.ReadPeriod(section))));

    public static void CheckSize(SettingsSection root, Scenario scenario)
    {
        // In each step, every anchor looks at every person.
        var anchors = scenario.Anchors.Count;
        var work = anchors * Math.Max(1, anchors * (scenario.Field?.Crowds?.People ?? 0) / PeoplePerStep);
        if (scenario.Duration / scenario.Field?.Topology.Step * work is > MaxSteps and var steps)
        {
            root.Section("topology").Reject(
                "stepSeconds",
                $"this makes {steps:N0} steps, and the limit is {MaxSteps:N0}. Lengthen the step, or shorten the run.");
        }
    }

    private static T? Optional<T>(SettingsSection root, string key, Func<SettingsSection, T> read)
        where T : class => root.Has(key) ? read(root.Section(key)) : null;

    private static TopologySpec ReadTopology(SettingsSection section, int anchors, bool isGiven)
    {
        var spacing = section.Number("spacingMetres", 500, min: 10, max: 100_000);
        return new TopologySpec(
            section.Enum("shape", Shape.Ring),
            spacing,
            section.Number("rangeMetres", isGiven ? 1.3 * spacing : 0, min: 0, max: 1_000_000),
            section.Number("heightMetres", 100, min: 1, max: 10_000),
            Math.Min(anchors, section.Integer("uplinks", anchors, min: 0)),
            section.Number("driftMetres", 0, min: 0, max: 100),
            section.Seconds("stepSeconds", 30, min: 0.1, max: 86_400));
    }

    private static ChannelSpec ReadChannels(SettingsSection section) => new(
        new AirLink(
            section.Number("bandwidthMegahertz", AirLink.Paper.BandwidthHertz / 1e6, min: 0.01, max: 1000) * 1e6,
            section.Number("frequencyGigahertz", AirLink.Paper.FrequencyHertz / 1e9, min: 0.1, max: 100) * 1e9,
            section.Number("transmitWatts", AirLink.Paper.TransmitWatts, min: 1e-6, max: 1000),
            section.Number("noiseDbm", AirLink.Paper.NoiseDbm, min: -180, max: 0),
            section.Number("pathLossExponent", AirLink.Paper.PathLossExponent, min: 1, max: 6)),
        section.Number("groundMetres", 50, min: 0, max: 100_000));

    private static EnergySpec ReadEnergy(SettingsSection section)
    {
        var (joules, paper) = (section.Number("joules", 12_000, min: 1, max: 1e12), TransferEnergy.Paper);
        return new EnergySpec(
            joules,
            section.Number("serverJoules", 1.5 * joules, min: 1, max: 2e12),
            section.Number("flyWatts", 11, min: 0, max: 100_000),
            new TransferEnergy(
                section.Number("transmitWatts", paper.TransmitWatts, min: 0, max: 1000),
                section.Number("readJoulesPerMegabyte", paper.ReadJoulesPerByte * 1e6, min: 0, max: 1000) / 1e6,
                section.Number("writeJoulesPerMegabyte", paper.WriteJoulesPerByte * 1e6, min: 0, max: 1000) / 1e6),
            section.Integer("lowPercent", 20, min: 0, max: 100));
    }

    private static DeviceSpec ReadDevices(SettingsSection section, int anchors) => new(
        section.Integer("perAnchor", 1, min: 1, max: MaxDevices / anchors),
        section.Capacity("capacity", Capacity.Bytes(50_000_000)));

    private static CrowdSpec ReadCrowds(SettingsSection section) => new(
        section.Integer("people", 50, min: 1, max: 1000),
        section.Number("spreadMetres", 40, min: 0, max: 10_000),
        section.Number("metresPerSecond", 1, min: 0.01, max: 100),
        section.Seconds("staySeconds", 1800, min: 10, max: Limits.TadSeconds),
        section.Boolean("surveyed", fallback: true));
}
