using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Missions;

public sealed class MissionTests
{
    private static readonly MissionItem Home = MissionItem.Home(10, 20);

    [Fact]
    public void Stops_OfAFerry_SkipHomeAndTakeoffAndLoop()
    {
        var mission = new Mission(Sample.Ferry);

        Assert.Equal([new(2, 27.71, 85.31, 20), new MissionStop(3, 27.72, 85.32, 25)], mission.Stops);
        Assert.True(mission.Loop is { FirstSeq: 2, JumpSeq: 4, Repeats: null, Stops.Count: 2 });
        Assert.Equal((3, 2), (mission.StopAfter(2).Seq, mission.StopAfter(3).Seq));
    }

    [Fact]
    public void Stops_LoiterAtZeroZero_IsWhereTheVehicleAlreadyIs()
    {
        var mission = new Mission(
            [Home, new(MavCommand.LoiterTime, Param1: 5), At(11), new(MavCommand.NavDelay, Param1: 7),
            new(MavCommand.LoiterUnlimited), At(12)]);

        Assert.Equal(
            [new(1, 10, 20, 5), new(2, 11, 20, 0), new(3, 11, 20, 7), new MissionStop(4, 11, 20, 0, true)], mission.Stops);
        Assert.Null(mission.StopAfter(4));
    }

    [Fact]
    public void Stops_NoKnownPlace_AreLeftOutAndNeverAtZeroZero() => Assert.Empty(new Mission(
        [MissionItem.Home(0, 0), new(MavCommand.LoiterTime, Param1: 5), At(11) with { Frame = CoordinateFrame.LocalNed }]).Stops);

    [Fact]
    public void Stops_AutopilotWithoutAHomeItem_StartAtZero() =>
        Assert.Equal([0, 1], new Mission([At(11), At(12)], startsWithHome: false).Stops.Select(stop => stop.Seq));

    [Theory]
    [InlineData(1, 2, new[] { 1, 2, 4, 5 }, true)]
    [InlineData(1, -1, new[] { 1, 2 }, true)]
    [InlineData(1, 0, new[] { 1, 2, 4, 5 }, false)]
    [InlineData(5, 1, new[] { 1, 2, 5 }, false)]
    [InlineData(99, -1, new[] { 1, 2, 4, 5 }, false)]
    public void Stops_WithAJump_AreThoseFlown(int target, int repeats, int[] flown, bool loops)
    {
        var mission = new Mission([Home, At(1), At(2), MissionItem.Jump(target, repeats), At(4), At(5)]);

        Assert.Equal(flown, mission.Stops.Select(stop => stop.Seq));
        Assert.Equal(loops, mission.Loop is not null);
    }

    [Fact]
    public void Loop_ByTagAroundAnInnerLoop_IsTheOuterOne()
    {
        var mission = new Mission(
        [
            Home, At(1), new(MavCommand.JumpTag, Param1: 9), At(3), At(4), MissionItem.Jump(4, 2), At(6),
            new(MavCommand.DoJumpTag, Param1: 9, Param2: 3),
        ]);

        Assert.Equal([3, 4, 6], mission.Loop.Stops.Select(stop => stop.Seq));
        Assert.Equal(3, mission.Loop.Repeats);
    }

    [Fact]
    public void ToMessage_AndBack_KeepsSevenDecimalsAndPlainParameters()
    {
        MissionItem[] items =
            [new(MavCommand.Waypoint, -35.3632611, 179.9999999), new((MavCommand)203, 1, 2, Frame: CoordinateFrame.Mission)];

        var messages = Array.ConvertAll(items, item => item.ToMessage(Sample.Autopilot, 1));

        Assert.Equal([(-353632611, 1799999999), (1, 2)], messages.Select(message => (message.X, message.Y)));
        Assert.Equal(items, messages.Select(MissionItem.From));
    }

    private static MissionItem At(double latitude) => new(MavCommand.Waypoint, latitude, 20);
}
