using UavAgent.Core;
using UavAgent.Sitl.Scenarios;

namespace UavAgent.Sitl.Tests.Scenarios;

public sealed class ScenarioReaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Load_EveryBuiltIn_IsValidAndItsEventsFitItsDuration()
    {
        Assert.Contains(ScenarioReader.DefaultName, ScenarioReader.BuiltInNames);
        Assert.All(
            ScenarioReader.BuiltInNames.Select(name => ScenarioReader.Load(name)),
            scenario => Assert.All(
                scenario.Events, happening => Assert.True(happening.At + (happening.Duration ?? default) < scenario.Duration)));
    }

    [Fact]
    public void Load_ASimulatorScenario_ReadsTheSharedVocabulary()
    {
        var scenario =
            ScenarioReader.Load(Needs.SharedFile("scenarios/fedmab-paper.json"), settings => settings.Assign("seconds=30"));

        Assert.Equal(TimeSpan.FromSeconds(30), scenario.Duration);
        Assert.Equal((4, 8), (scenario.Anchors.Names.Count, scenario.Ferries.Names.Count));
        Assert.Equal(Capacity.Items(200), scenario.Anchors.Capacity.Exact);
        Assert.Equal(new DemandSettings(1, 0.4, TimeSpan.FromSeconds(450), 0.25, 500), scenario.Demand);
    }

    [Fact]
    public void Load_AMisspeltName_SuggestsTheBuiltIn() =>
        Assert.Contains("\"faults\"", Assert.Throws<BadInputException>(() => ScenarioReader.Load("fualts")).Message);

    [Theory]
    [InlineData("""{ "anchors": { "count": 0 } }""", "anchors.count")]
    [InlineData("""{ "anchors": { "capacity": "0%" } }""", "anchors.capacity")]
    [InlineData("""{ "anchors": { "withoutUplink": ["a9"] } }""", "not an anchor")]
    [InlineData("""{ "anchors": { "count": 1, "withoutUplink": "a1" } }""", "at least one with an uplink")]
    [InlineData("""{ "anchors": { "sites": [{ "name": "../x", "latitude": 1, "longitude": 1 }] } }""", "sites[0].name")]
    [InlineData("""{ "anchors": { "sites": [{ "name": "f1", "latitude": 1, "longitude": 1 }] } }""", "Rename the site")]
    [InlineData("""{ "anchors": { "sites": [{ "latitude": 1 }] } }""", "longitude")]
    [InlineData("""{ "contents": { "count": 100000, "bytes": "1MB" } }""", "really written")]
    [InlineData("""{ "events": [{ "atSeconds": 1, "kind": "reboot" }] }""", "needs a node")]
    [InlineData("""{ "events": [{ "atSeconds": 1, "kind": "uplinkOutage", "node": "f1" }] }""", "events[0].node")]
    [InlineData("""{ "events": [{ "kind": "libraryUpdate" }] }""", "atSeconds")]
    [InlineData("""{ "missions": { "f9": "loop.plan" } }""", "missions.f9")]
    [InlineData("""{ "missions": { "f1": "absent.plan" } }""", "absent.plan")]
    [InlineData("""{ "ferrys": {} }""", "ferries")]
    public void Load_OneMistake_ReportsJustThat(string json, string expected)
    {
        var error = Assert.Throws<BadInputException>(() => ScenarioReader.Load(_folder.Write("s.json", json)));

        Assert.Contains(expected, Assert.Single(error.Problems));
    }

    [Fact]
    public void Load_EveryRealMissionFile_FliesOrIsRefusedByName()
    {
        List<string> flown = [];
        foreach (var path in Directory.GetFiles(Needs.SharedFile("data/mavlink/missions")))
        {
            try
            {
                var scenario = ScenarioReader.Load("default", settings => settings.Assign($"missions.f1={path}"));
                var bench = new Emulator.Bench(scenario.Missions["f1"]);
                bench.Run(50);
                Assert.True(bench.Copter.View.Phase > Sitl.Vehicles.FlightPhase.Booting, path);
                flown.Add(Path.GetFileName(path));
            }
            catch (BadInputException error)
            {
                Assert.Contains(Path.GetFileName(path), error.Message);
            }
        }

        Assert.Contains("cmac-circuit.txt", flown);
        Assert.Contains("qgc-simple.plan", flown);
        Assert.DoesNotContain("qgc-without-mission.plan", flown);
    }

    [Fact]
    public void CacheSize_AShare_CountsBytesOnlyWhenFilesAreAlike()
    {
        var share = new CacheSize(null, 0.5);

        Assert.Equal(Capacity.Bytes(200), share.For([100, 100, 100, 100]));
        Assert.Equal(Capacity.Items(2), share.For([1, 1, 1, 1_000_000]));
        Assert.Equal(Capacity.Items(1), share.For([0]));
    }
}
