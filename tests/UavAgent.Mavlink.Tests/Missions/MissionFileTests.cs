using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Missions;

public sealed class MissionFileTests
{
    private static readonly string Waypoints = WaypointFormat.Write(new Mission(Sample.Ferry));
    private static readonly string Plan = PlanFormat.Write(new Mission(Sample.Ferry));

    [Theory]
    [InlineData("800-waypoints.waypoints", 829, 34.577822)]
    [InlineData("cmac-circuit.txt", 8, -35.362938)]
    [InlineData("copter-4.5.6-sitl-mission.waypoints", 9, -35.363261)]
    [InlineData("dronekit-mpmission.txt", 7, -35.363262)]
    [InlineData("mavsdk-mission-planner-sample.txt", 5, 0)]
    [InlineData("missionplanner.waypoints", 15, 40.122269)]
    [InlineData("qgc-simple.plan", 7, 47.3977507)]
    [InlineData("qgc-survey.plan", 14, 47.39801775617688)]
    public void TryParse_RealFile_LoadsItAndSurvivesBothFormats(string name, int items, double homeLatitude)
    {
        var mission = Parse(Shared(name));

        Assert.Equal((items, homeLatitude), (mission.Items.Count, mission.Home.Latitude));
        Assert.Equal(OnTheWire(mission), OnTheWire(Parse(WaypointFormat.Write(mission))));
        Assert.Equal(OnTheWire(mission), OnTheWire(Parse(PlanFormat.Write(mission))));
    }

    [Fact]
    public void TryParse_PlanWithoutAMission_SaysSo() =>
        Assert.StartsWith("line 1: the plan has no mission.", Problem(Shared("qgc-without-mission.plan")));

    [Fact]
    public void Write_Waypoints_IsTabSeparatedWithHomeFirst() => Assert.StartsWith(
        "QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t27.7000000\t85.3000000\t1400\t1\n1\t0\t3\t22\t", Waypoints);

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "\t\t\n\n# a note\n")]
    [InlineData("\t", "  ")]
    [InlineData("QGC", "\uFEFFqgc")]
    public void TryParse_WaypointsAsEditorsSaveThem_AreTheSame(string from, string to) =>
        Assert.Equal(Sample.Ferry, Parse(Waypoints.Replace(from, to, StringComparison.Ordinal)).Items);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void TryParse_NoHomeRow_AddsOneAndKeepsTheJumpsTarget(int first)
    {
        var mission = Parse(
            $"QGC WPL 110\n{first} 0 3 22 0 0 0 0 0 0 30 1\n{first + 1} 0 3 16 0 0 0 0 5 6 30 1\n" +
            $"{first + 2} 0 3 177 {first + 1} -1 0 0 0 0 0 1");

        Assert.Equal(MavCommand.Takeoff, mission.Items[1].Command);
        Assert.Equal((2, new MissionStop(2, 5, 6, 0)), (mission.Loop.FirstSeq, Assert.Single(mission.Stops)));
    }

    [Theory]
    [InlineData("QGC WPL 110", "name,latitude", "line 1: found 'name,latitude' where")]
    [InlineData("27.7100000", "27,71", "line 4: the latitude '27,71' is not a number")]
    [InlineData("27.7100000", "127.71", "line 4: the latitude 127.71 is outside")]
    [InlineData("85.3200000", "853200000", "line 5: the longitude 853200000 is outside")]
    [InlineData("\t85.3200000", "", "line 5: a row needs 12 numbers")]
    [InlineData("\t25\t", "\t1e99\t", "line 5: a parameter is too large")]
    [InlineData("\t22\t", "\t22.5\t", "line 3: the command '22.5' is not a whole number")]
    [InlineData("\n3\t", "\n7\t", "line 5: this is item 7, but item 3 is due")]
    [InlineData("177\t2", "177\t9", "line 6: the jump leads to item 9")]
    public void TryParse_MistakeInWaypoints_NamesTheLineAndCause(string from, string to, string problem) =>
        Assert.StartsWith(problem, Problem(Waypoints.Replace(from, to, StringComparison.Ordinal)));

    [Theory]
    [InlineData("", "the file is empty")]
    [InlineData("QGC WPL 110\n", "no items follow")]
    [InlineData("[1, 2]", "not a plan")]
    [InlineData("""{"fileType": "\ud800"}""", "damaged")]
    [InlineData("""{"fileType": "Plan", "mission": {"items": []}}""", "no items")]
    [InlineData(
        """{"fileType": "Plan", "mission": {"items": [{"complexItemType": "StructureScan"}]}}""", "without its waypoints")]
    public void TryParse_NoMissionInIt_NamesTheCause(string text, string cause) => Assert.Contains(cause, Problem(text));

    [Theory]
    [InlineData("\"command\": 22", "\"command\": \"takeoff\"", "\"command\" must be a whole number")]
    [InlineData("27.71,", "\"27.71\",", "\"params\" holds something other")]
    [InlineData("27.71,", "27.71 0,", "the JSON is damaged")]
    public void TryParse_MistakeInAPlan_NamesItsLine(string from, string to, string cause)
    {
        var line = Array.FindIndex(Plan.Split('\n'), text => text.Contains(from, StringComparison.Ordinal)) + 1;

        Assert.StartsWith($"line {line}: {cause}", Problem(Plan.Replace(from, to, StringComparison.Ordinal)));
    }

    [Fact]
    public void TryParse_EarlyPlanWhoseJumpIdsAreNotPlaces_FindsTheTarget()
    {
        var mission = Parse("""
            {"fileType": "Plan", "mission": {"items": [
              {"command": 16, "frame": 3, "doJumpId": 70, "params": [4, 0, 0, null], "coordinate": [5, 6, 30]},
              {"command": 177, "frame": 2, "doJumpId": 1, "params": [70, -1, 0, 0, null, null, null]}]}}
            """);

        Assert.Equal(new MissionStop(1, 5, 6, 4), Assert.Single(mission.Loop.Stops));
    }

    [Fact]
    public void TryParse_RandomlyDamagedFiles_NeverThrowsAndWhatLoadsWritesBack()
    {
        string[] scraps =
            ["", "\n", "\t", "-", ".", ",", "0", "9", "177", "1e999", "NaN", "null", "\"", "{", "}", "[", "]", "\\", "\ud800"];
        var loaded = 0;
        for (var seed = 0; seed < 4000; seed++)
        {
            var random = new Random(seed);
            var text = seed % 2 == 0 ? Waypoints : string.Join('\n', Plan.Split('\n', StringSplitOptions.TrimEntries));
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(text.Length - 4);
                text = text.Remove(at, random.Next(4)).Insert(at, scraps[random.Next(scraps.Length)]);
            }

            if (MissionFile.TryParse(text, out var mission, out var problem))
            {
                loaded++;
                Assert.Equal(OnTheWire(mission), OnTheWire(Parse(WaypointFormat.Write(mission))));
                Assert.Equal(OnTheWire(mission).Skip(1), OnTheWire(Parse(PlanFormat.Write(mission))).Skip(1));
            }
            else
            {
                Assert.Matches(@"^line \d+: .+\.$", problem);
            }
        }

        Assert.InRange(loaded, 100, 3900);
    }

    private static IEnumerable<MissionItemInt> OnTheWire(Mission mission) =>
        mission.Items.Select((item, seq) => item.ToMessage(Sample.Autopilot, seq));

    private static string Shared(string name) => File.ReadAllText(Needs.SharedFile($"data/mavlink/missions/{name}"));

    private static Mission Parse(string text)
    {
        Assert.True(MissionFile.TryParse(text, out var mission, out var problem), problem);
        return mission;
    }

    private static string Problem(string text)
    {
        Assert.False(MissionFile.TryParse(text, out _, out var problem));
        return problem;
    }
}
