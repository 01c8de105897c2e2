using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Companion;

public sealed class MissionDownloaderTests
{
    private readonly Bench _bench = new();

    [Fact]
    public void Download_CleanLink_AsksForEachItemOnceAndAcknowledges()
    {
        _bench.Run(30);

        Assert.Single(_bench.SentOf<MissionRequestList>());
        Assert.Equal([0, 1, 2, 3, 4], _bench.SentOf<MissionRequestInt>().Select(request => (int)request.Seq));
        Assert.Equal(new MissionAck(7, 1, MissionResult.Accepted), Assert.Single(_bench.SentOf<MissionAck>()));
    }

    [Fact]
    public void Download_AFifthOfAllFramesLost_StillCompletes()
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var bench = new Bench { Loses = _ => random.Next(5) == 0 };
            bench.Autopilot.Mission.AddRange(
                Enumerable.Range(1, 30).Select(north => new MissionItem(MavCommand.Waypoint, north, 85)));

            Assert.Equal(bench.Autopilot.Mission, bench.Run(60).State.Mission?.Items);
        }
    }

    [Fact]
    public void Download_ItemNeverComes_TriesSixTimesAQuarterSecondApartAndKeepsNothing()
    {
        _bench.Loses = frame => frame.Message is MissionItemInt { Seq: 3 };

        var tries = _bench.Run(5).Sent.FindAll(sent => sent.Frame.Message is MissionRequestInt { Seq: 3 });

        Assert.Equal([0, 250, 500, 750, 1000, 1250], tries.Select(sent => (sent.At - tries[0].At).TotalMilliseconds));
        Assert.Null(_bench.State.Mission);
    }

    [Fact]
    public void Download_DeniedDuringAnUpload_WaitsAndTriesAgain()
    {
        _bench.Autopilot.Override = request =>
            request is MissionRequestList ? new MissionAck(7, 191, MissionResult.Denied) : null;
        Assert.Single(_bench.Run(1.05).SentOf<MissionRequestList>());

        _bench.Autopilot.Override = _ => null;

        Assert.Equal(Sample.Ferry, _bench.Run(6).State.Mission.Items);
    }

    [Fact]
    public void Download_NoMissionStored_GivesAnEmptyOne()
    {
        _bench.Autopilot.Mission = [];

        Assert.True(_bench.Run(10).State is { Mission: { Items: [], Stops: [], Home: null }, Counters.MissionDownloads: 1 });
    }

    [Fact]
    public void Download_MissionShrinksMidway_StartsOverAndDoesNotMixThem()
    {
        _bench.Run(0.2).Autopilot.Mission = [Sample.Ferry[0], Sample.Ferry[3]];

        Assert.Equal(_bench.Autopilot.Mission, _bench.Run(0.6).State.Mission.Items);
    }

    [Fact]
    public void Handle_AnotherClientsDownloadOrAFence_IsIgnored()
    {
        var mission = _bench.Run(3).State.Mission;

        _bench.Hear(Sample.Autopilot, new MissionCount(255, 190, 0));
        _bench.Hear(Sample.Autopilot, new MissionCount(7, 191, 0, MissionType: 1));

        Assert.Same(mission, _bench.State.Mission);
    }

    [Theory]
    [InlineData("length", 2)]
    [InlineData("id", 2)]
    [InlineData("text", 2)]
    [InlineData("arming", 2)]
    [InlineData("nothing", 60)]
    public void Download_MissionEdited_FollowsWhicheverSignThereIs(string sign, int withinSeconds)
    {
        var autopilot = _bench.Run(5).Autopilot;
        autopilot.Mission[2] = autopilot.Mission[2] with { Latitude = 28 };
        autopilot.Mission.AddRange(sign == "length" ? [new(MavCommand.ReturnToLaunch)] : []);
        autopilot.MissionId = sign == "id" ? 42u : 0;
        autopilot.Armed = sign == "arming";
        autopilot.Send(new StatusText(Severity.Info, sign == "text" ? "Flight plan received" : "EKF3 IMU0 is using GPS"));

        Assert.Equal(autopilot.Mission, _bench.Run(withinSeconds).State.Mission.Items);
    }

    [Fact]
    public void Download_OnlyHomesAltitudeMoved_KeepsTheSameObject()
    {
        var mission = _bench.Run(5).State.Mission;
        _bench.Autopilot.Mission[0] = MissionItem.Home(27.7, 85.3, 1399.98f);

        Assert.Same(mission, _bench.Run(60).State.Mission);
        Assert.Equal(2, _bench.State.Counters.MissionDownloads);
    }
}
