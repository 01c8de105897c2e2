using UavAgent.Mavlink.Companion;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Companion;

public sealed class CompanionComputerTests
{
    private readonly Bench _bench = new();

    [Fact]
    public void Snapshot_FourSecondsOnAFreshPort_KnowsTheWholeVehicle()
    {
        var state = _bench.Run(4).State;

        Assert.True(state is { LinkUp: true, Problem: null, HasFix: true, EkfHealthy: true, Armed: false, Satellites: 12 });
        Assert.Equal((Sample.Autopilot, new Version(4, 5, 6)), (state.Autopilot, state.Firmware));
        Assert.Equal((27.7, 79, 2), (state.Position.Latitude, state.Battery.Percent, state.Progress.CurrentSeq));
        Assert.Equal(Sample.Noon.AddSeconds(4), state.UtcNow);
        Assert.Equal(Sample.Ferry, state.Mission.Items);
    }

    [Fact]
    public void Poll_AutopilotKnown_BeatsOnceASecondAsItsOnboardComputer()
    {
        _bench.Run(10);

        Assert.All(_bench.Sent, sent => Assert.Equal(Sample.Agent, sent.Frame.Sender));
        Assert.Equal(
            Enumerable.Repeat((18, 8), 10), _bench.SentOf<Heartbeat>().Select(beat => ((int)beat.Type, (int)beat.Autopilot)));
    }

    [Fact]
    public void Poll_NoAutopilotYet_IsSilentUnlessItMustSpeakFirst()
    {
        Assert.Empty(new CompanionComputer(new()).Poll(TimeSpan.Zero));

        var knock = Sample.Parse(Assert.Single(new CompanionComputer(new(), speaksFirst: true).Poll(TimeSpan.Zero)));
        Assert.Equal((MessageId.Heartbeat, new MavlinkAddress(1, 191)), (knock.Id, knock.Sender));
    }

    [Fact]
    public void Poll_VehicleHasTheGroundStationsId_SendsNothingAndSaysWhy()
    {
        var bench = new Bench(autopilot: new(address: new(255, 1))).Run(10);

        Assert.Empty(bench.Sent);
        Assert.Contains("SYSID_THISMAV", bench.State.Problem);
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(26, 3)]
    [InlineData(27, 3)]
    [InlineData(18, 0)]
    [InlineData(30, 8)]
    public void Handle_ForwardedHeartbeatComesFirst_StillChoosesTheAutopilot(byte type, byte autopilot)
    {
        _bench.Hear(new(7, 154), Sample.Heartbeat with { Type = (ComponentType)type, Autopilot = (AutopilotKind)autopilot });

        Assert.Equal(Sample.Autopilot, _bench.Run(1).State.Autopilot);
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(7, 2)]
    public void Handle_AnotherVehicleOrComponent_IsIgnored(byte system, byte component)
    {
        _bench.Run(3);
        for (var beat = 0; beat < 20; beat++)
        {
            _bench.Hear(new(system, component), Sample.Heartbeat);
            _bench.Hear(new(system, component), Sample.Position with { Lat = 1, TimeBootMs = 0 });
        }

        Assert.Equal(
            (Sample.Autopilot, 27.7, 0), (_bench.State.Autopilot, _bench.State.Position.Latitude, _bench.State.Counters.Reboots));
    }

    [Fact]
    public void Handle_SystemIdGiven_PassesOverAVehicleHeardEarlier()
    {
        var bench = new Bench(new() { SystemId = 7 });
        bench.Hear(new(3, 1), Sample.Heartbeat);

        Assert.Equal(Sample.Autopilot, bench.Run(1).State.Autopilot);
    }

    [Fact]
    public void Handle_AutopilotReturnsUnderAnotherId_IsFollowed()
    {
        _bench.Run(5).Autopilot = new(address: new(9, 1));

        Assert.True(_bench.Run(15).State is { Autopilot.System: 9, Position: not null, Mission: not null });
        Assert.Equal(new MavlinkAddress(9, 191), _bench.Sent[^1].Frame.Sender);
    }

    [Fact]
    public void Snapshot_LinkLostAndRegainedAfterAReboot_KeepsTheMissionAndRecovers()
    {
        var mission = _bench.Run(5).State.Mission;
        _bench.Loses = _ => true;
        Assert.True(_bench.Run(6).State is { LinkUp: false, Position: null, UtcNow: not null });
        Assert.Same(mission, _bench.State.Mission);

        _bench.Autopilot.Reboot(_bench.Now);
        _bench.Loses = _ => false;

        Assert.True(_bench.Run(4).State is { LinkUp: true, Position: not null, Counters.Reboots: 1 });
    }

    [Fact]
    public void Signing_WithNoClockAtAll_TakesTheAutopilotsTimestampAndIsAnswered()
    {
        var bench = new Bench(new() { SigningKey = Sample.Key }, new(Sample.Key)).Run(120);

        Assert.True(bench.State is { Position: not null, Problem: null, Counters: { FramesRejected: 0, MissionDownloads: 2 } });
        Assert.All(bench.Sent, sent => Assert.True(sent.Frame.IsSigned));
    }

    [Fact]
    public void Signing_UnsignedPositionInTheAutopilotsName_IsIgnored()
    {
        var bench = new Bench(new() { SigningKey = Sample.Key }, new(Sample.Key)).Run(4);

        bench.Hear(Sample.Autopilot, Sample.Position with { Lat = 1 });

        Assert.Equal((27.7, 1), (bench.State.Position.Latitude, bench.State.Counters.FramesRejected));
    }

    [Fact]
    public void Signing_KeysDisagree_SaysWhichWay()
    {
        static string Problem(SigningKey ours, SigningKey theirs) =>
            new Bench(new() { SigningKey = ours }, new(theirs)).Run(5).State.Problem;

        Assert.Contains("Give its signing key", Problem(null, Sample.Key));
        Assert.Contains("does not sign", Problem(Sample.Key, null));
        Assert.Contains("another key", Problem(Sample.Key, Sample.OtherKey));
    }

    [Fact]
    public void Snapshot_OurTransmitWireIsBroken_SaysSoUntilItIsMended()
    {
        _bench.Loses = frame => frame.Sender == Sample.Agent;
        Assert.Contains("RX pin", _bench.Run(5).State.Problem);

        _bench.Loses = _ => false;
        Assert.True(_bench.Run(10).State is { Problem: null, Position: not null });
    }

    [Fact]
    public void Parameters_FirstRequestLostAndOtherValuesArrive_GivesTheNamedOneOnce()
    {
        List<float> values = [];
        _bench.Run(2).Companion.Parameters.Read("SERIAL2_PROTOCOL", values.Add);
        _bench.Loses = frame => frame.Id == MessageId.ParamRequestRead && _bench.SentOf<ParamRequestRead>().Count == 1;
        _bench.Autopilot.Send(new ParamValue("STAT_RUNTIME", 99, 6, 1000, 65535));

        _bench.Run(5);

        Assert.Equal([2f], values);
        Assert.Equal(2, _bench.SentOf<ParamRequestRead>().Count);
    }
}
