using System.Text;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Sitl.Tests.Emulator;

public sealed class TelemetryPortTests
{
    private readonly Bench _bench = new();

    [Fact]
    public void TakeOutput_AtBoot_StartsWithPlainText() =>
        Assert.Contains("Init ArduCopter", Encoding.ASCII.GetString(_bench.Port.TakeOutput()));

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    public void SetMessageInterval_ThenStopped_StreamsAtTheRateAndThenNotAtAll(int stop)
    {
        _bench.Run(5);

        var answer = Assert.Single(_bench.Send(Bench.Stream(MessageId.GlobalPositionInt, 100_000)));
        Assert.Equal(new CommandAck(MavCommand.SetMessageInterval, CommandResult.Accepted, 0, 0, 1, 191), answer);
        Assert.InRange(_bench.Run(10).OfType<GlobalPositionInt>().Count(), 100, 101);

        _bench.Send(Bench.Stream(MessageId.GlobalPositionInt, stop));
        Assert.Empty(_bench.Run(10).OfType<GlobalPositionInt>());
    }

    [Fact]
    public void SetMessageInterval_UnknownMessage_IsDenied() =>
        Assert.Equal(CommandResult.Denied,
            Assert.IsType<CommandAck>(Assert.Single(_bench.Send(Bench.Stream((MessageId)9999, 1000)))).Result);

    [Fact]
    public void RequestDataStream_OnTheSamePort_OverwritesTheInterval()
    {
        _bench.Send(Bench.Stream(MessageId.GlobalPositionInt, 100_000));
        _bench.Send(new RequestDataStream(1, 1, 0, 2, 1));

        var answers = _bench.Send(new CommandLong(1, 1, MavCommand.GetMessageInterval, Param1: 33));

        Assert.Contains(new MessageInterval(33, 500_000), answers);
    }

    [Fact]
    public void MissionRequest_PastTheEnd_GivesTheCount() =>
        Assert.Equal(new MissionCount(1, 191, 3), Assert.Single(_bench.Send(new MissionRequestInt(1, 1, 99))));

    [Fact]
    public void Receive_ForAnotherSystem_IsIgnored() => Assert.Empty(_bench.Send(new MissionRequestList(2, 1)));
}
