using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Inspection;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Inspection;

public sealed class LinkSurveyTests
{
    [Fact]
    public void OfCapture_RealFlight_RecoversTheMissionThatWasDownloaded()
    {
        using var capture = File.OpenRead(Needs.SharedFile("data/mavlink/captures/copter-4.5.6-sitl-mission.tlog"));
        var saved = File.ReadAllText(Needs.SharedFile("data/mavlink/missions/copter-4.5.6-sitl-mission.waypoints"));
        Assert.True(MissionFile.TryParse(saved, out var expected, out _));

        var state = LinkSurvey.OfCapture(capture, new(), default).State;

        Assert.Equal(expected.Items.Skip(1), state.Mission.Items.Skip(1));
        Assert.Equal(
            [(2, 0d), (3, 20), (4, 5), (5, 0), (6, 10)], state.Mission.Stops.Select(stop => (stop.Seq, stop.HoldSeconds)));
        Assert.Equal((-35.3650576, 149.1630269), (state.Mission.Stops[^1].Latitude, state.Mission.Stops[^1].Longitude));
        Assert.True(state.Mission.Loop is { FirstSeq: 2, JumpSeq: 7, Repeats: 1 });
        Assert.Equal((3, new Version(4, 5, 6)), (state.Counters.MissionDownloads, state.Firmware));
    }

    [Fact]
    public void OfCapture_TwoVehicles_ReportsThePositionOfTheOneThatItFollows()
    {
        FrameWriter first = new(Sample.Autopilot), second = new(new(8, 1));
        byte[] frames =
        [
            .. first.Write(Sample.Position), .. first.Write(Sample.Heartbeat),
            .. second.Write(Sample.Heartbeat), .. second.Write(Sample.Position with { Lat = 1 }),
        ];

        Assert.Equal(Sample.Position, LinkSurvey.OfCapture(new MemoryStream(frames), new(), default).Vehicle.Position);
        Assert.Equal(1, LinkSurvey.OfCapture(new MemoryStream(frames), new() { SystemId = 8 }, default).Vehicle.Position.Lat);
    }

    [Fact]
    public void Reports_OfAnyMessagesWhatever_CanBeWritten()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var (random, writer) = (new Random(seed), new FrameWriter(Sample.Autopilot));
            var kinds = random.GetItems([.. MessageKind.All], 100);
            var frames = kinds.SelectMany(kind => writer.Write(Sample.RandomMessage(kind, random))).ToArray();

            var survey = LinkSurvey.OfCapture(new MemoryStream(frames), new(), default);

            Assert.StartsWith("Heard      100 frames", SurveyReport.Text(survey));
            Assert.Contains("\"frames\": 100", SurveyReport.Json(survey));
        }
    }
}
