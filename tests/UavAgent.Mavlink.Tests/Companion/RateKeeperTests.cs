using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Companion;

public sealed class RateKeeperTests
{
    private static readonly TimeSpan HalfASecond = TimeSpan.FromSeconds(0.5);

    private readonly Bench _bench = new();

    [Fact]
    public void Poll_RatesHold_AsksForEachMessageOnce() =>
        Assert.Equal([33, 24, 193, 42, 2, 1, 147], _bench.Run(300).RatesRequested().Select(id => (int)id));

    [Fact]
    public void Poll_NoAcknowledgementYet_WaitsBeforeTheNextRequest()
    {
        _bench.Loses = frame => frame.Id == MessageId.CommandAck;

        Assert.Single(_bench.Run(2.45).RatesRequested());
        Assert.Equal(2, _bench.Run(0.1).RatesRequested().Count);
    }

    [Fact]
    public void Handle_AcknowledgementForTheGroundStation_IsNotTakenAsOurs()
    {
        _bench.Autopilot.Override = _ => new CommandAck(MavCommand.SetMessageInterval, CommandResult.Accepted, 0, 0, 255, 190);

        Assert.Single(_bench.Run(2).RatesRequested());
    }

    [Fact]
    public void Poll_GroundStationLowersARate_AsksForThatOneAgain()
    {
        _bench.Run(20).Sent.Clear();
        _bench.Autopilot.Intervals[MessageId.GlobalPositionInt] = TimeSpan.FromSeconds(1);

        Assert.Equal([MessageId.GlobalPositionInt], _bench.Run(10).RatesRequested());
        Assert.Equal(HalfASecond, _bench.Autopilot.Intervals[MessageId.GlobalPositionInt]);
    }

    [Fact]
    public void Poll_MessageAlreadyComesFaster_LeavesItAlone()
    {
        _bench.Autopilot.Intervals[MessageId.GlobalPositionInt] = TimeSpan.FromSeconds(0.1);

        Assert.DoesNotContain(MessageId.GlobalPositionInt, _bench.Run(30).RatesRequested());
    }

    [Fact]
    public void Poll_RebootTooQuickToMissAHeartbeat_NoticesHeartbeatsWithoutData()
    {
        _bench.Run(20).Autopilot.Reboot(_bench.Now);

        Assert.True(_bench.Run(10).State is { Position: not null, Battery: not null, Counters.Reboots: 1 });
        Assert.Equal(7, _bench.Autopilot.Intervals.Count);
    }

    [Fact]
    public void Poll_OneMessageDenied_GoesOnAndTriesItAgainAfterAMinute()
    {
        _bench.Autopilot.Override = request =>
            request is CommandLong { Param1: 147 } ? new CommandAck(MavCommand.SetMessageInterval, CommandResult.Denied) : null;

        Assert.Equal(7, _bench.Run(60).RatesRequested().Count);
        Assert.Equal([MessageId.BatteryStatus], _bench.Run(10).RatesRequested()[7..]);
        Assert.True(_bench.State is { Position: not null, Problem: null });
    }

    [Fact]
    public void Poll_FirmwareLacksTheCommand_SaysSoAndDoesNotFallBackOnDataStreams()
    {
        _bench.Autopilot.Override = request =>
            request is CommandLong command ? new CommandAck(command.Command, CommandResult.Unsupported) : null;

        Assert.Contains("SRn", _bench.Run(30).State.Problem);
        Assert.Empty(_bench.SentOf<RequestDataStream>());
    }
}
