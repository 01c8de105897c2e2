using UavAgent.Core;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Sitl.ArduPilot;
using UavAgent.Sitl.Tests.Emulator;
using UavAgent.Sitl.Vehicles;

namespace UavAgent.Sitl.Tests.ArduPilot;

public sealed class PilotTests
{
    private readonly Pilot _pilot = new(Bench.Plan());

    [Fact]
    public void Handle_FromBoot_UploadsThenAwaitsTheEstimateThenSetsAutoThenArms()
    {
        Hear(Estimates(167));
        Assert.Contains(new MissionCount(1, 1, 3), Beat(CopterMode.Stabilize));
        Assert.Equal(
            MavCommand.Takeoff, Assert.IsType<MissionItemInt>(Assert.Single(Hear(new MissionRequest(255, 190, 1)))).Command);
        Hear(new MissionAck(255, 190, MissionResult.Accepted));
        Hear(new GpsRawInt(0, GpsFix.Fix3D, 1, 1, 0, 0, 0, 0, 0, 10));
        Assert.Empty(Orders(CopterMode.Stabilize));

        Hear(Estimates(831));

        Assert.Equal([MavCommand.DoSetMode], Orders(CopterMode.Stabilize));
        Assert.Equal([MavCommand.ArmDisarm], Orders(CopterMode.Auto));
        Assert.Empty(Orders(CopterMode.Auto, BaseModes.Armed));
        Hear(new MissionCurrent(0, 2, MissionState.Complete));
        Assert.Empty(Orders(CopterMode.Auto));
    }

    [Fact]
    public void Handle_UploadNeverAnswered_StartsItAgain()
    {
        Hear(Estimates(167));

        Assert.Equal(2, Enumerable.Range(0, 30).SelectMany(_ => Beat(CopterMode.Stabilize)).OfType<MissionCount>().Count());
    }

    [Fact]
    public void Handle_MissionRefused_FailsTheRun() =>
        Assert.Contains("mission of v1",
            Assert.Throws<RunFailedException>(() => Hear(new MissionAck(255, 190, MissionResult.Unsupported))).Message);

    [Fact]
    public void Handle_TheAgentsForwardedHeartbeat_IsIgnored() =>
        Assert.Empty(Hear(
            new Heartbeat(ComponentType.OnboardController, AutopilotKind.Invalid, 0, 0, SystemStatus.Active), component: 191));

    private static EkfStatusReport Estimates(int flags) => new((EkfEstimates)flags, 0, 0, 0, 0, 0);

    private IReadOnlyList<IMessage> Hear(IMessage message, byte component = 1) =>
        _pilot.Handle(new FrameParser().Parse(new FrameWriter(new(1, component)).Write(message)).Single());

    private IReadOnlyList<IMessage> Beat(CopterMode mode, BaseModes flags = 0) =>
        Hear(new Heartbeat(ComponentType.Quadrotor, AutopilotKind.ArduPilot, flags, (uint)mode, SystemStatus.Standby));

    private IEnumerable<MavCommand> Orders(CopterMode mode, BaseModes flags = 0) =>
        Beat(mode, flags).OfType<CommandLong>().Select(order => order.Command)
            .Where(command => command != MavCommand.SetMessageInterval);
}
