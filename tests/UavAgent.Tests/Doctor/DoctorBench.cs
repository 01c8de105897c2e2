using UavAgent.Doctor;
using UavAgent.Fleet;
using UavAgent.Fleet.Members;
using UavAgent.Input;
using UavAgent.Mavlink.Missions;
using UavAgent.Origin;

namespace UavAgent.Tests.Doctor;

/// <summary>A fleet of three anchors and two ferries, with every address moved to loopback.</summary>
internal sealed class DoctorBench : IDisposable
{
    public DoctorBench()
    {
        Fleet = new FleetFolder(Folder["fleet"]);
        Site[] sites = [new("a", -35.36, 149.16), new("b", -35.37, 149.16), new("c", -35.37, 149.17)];
        Fleet.Change(register => register.Describe(sites, ferries: 2) with { Origin = Folder["origin"] });
        foreach (var file in Directory.EnumerateFiles(Fleet.Nodes, "fleet.json", SearchOption.AllDirectories))
        {
            File.WriteAllText(file, File.ReadAllText(file)
                .Replace("10.43.0.", "127.0.0.", StringComparison.Ordinal).Replace(":8883", ":1", StringComparison.Ordinal));
        }

        Folder.Write("library/guide.txt", "Boil water.");
    }

    public TempFolder Folder { get; } = new();

    public FleetFolder Fleet { get; }

    public Task PublishAsync(bool signed = true) =>
        CatalogBuilder.BuildAsync(
            new BuildRequest(Folder["library"], Folder["origin"]) { KeyFile = signed ? Fleet.CatalogKeyPath : null });

    public string FileOf(string node, string name) => Path.Combine(Fleet.BundleOf(node), name);

    public Mission MissionOf(string node) => MissionCheck.Load(FileOf(node, "mission.waypoints"));

    /// <summary>A tuned vehicle that has loaded the bundle's file.</summary>
    public Dictionary<string, float> ParametersOf(string node, string firmware) => ParameterNaming.Parse(
        "BATT_MONITOR 4\nBATT_LOW_VOLT 14\nBATT_LOW_MAH 0\nRTL_CONE_SLOPE 3\nWP_SPD 5\nWPNAV_SPEED 500\n"
        + File.ReadAllText(FileOf(node, $"copter-{firmware}.param")));

    public Settings SettingsOf(string node, params string[] assignments)
    {
        var settings = Settings.Load(FileOf(node, "agent.json"));
        string[] local = [$"data={Folder[$"data-{node}"]}", "capacity=1MB", "listen=127.0.0.1:0", "admin=127.0.0.1:0",
            "peers.listen=127.0.0.1:0", "mavlink=none"];
        Array.ForEach([.. local, .. assignments], assignment => settings.Assign(assignment));
        return settings;
    }

    public async Task<PreflightReport> ExamineAsync(string node, string[] assignments, TimeSpan? patience = null)
    {
        var preflight = new Preflight(Fleet.BundleOf(node), missionFile: null, TimeProvider.System)
        {
            Patience = patience ?? Eventually.Limit,
        };
        var report = await preflight.RunAsync(() => SettingsOf(node, assignments), CancellationToken.None);
        Assert.All(report.Checks, finding => Assert.Equal(finding.Status >= Verdict.Warn, finding.Remedy is [_, ..]));
        return report;
    }

    public void Dispose() => Folder.Dispose();
}
