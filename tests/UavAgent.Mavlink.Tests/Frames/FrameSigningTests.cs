using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Frames;

public sealed class FrameSigningTests
{
    private readonly FrameSigning _receiver = new(Sample.Key);

    [Fact]
    public void Check_ArduPilotsOwnFrames_AreValidWithItsKeyOnly()
    {
        var frames = Sample.Capture("copter-4.5.6-sitl-signed.tlog")
            .FindAll(each => each.Frame.Sender == new MavlinkAddress(1, 1));

        Assert.Equal(330, frames.Count(each => _receiver.Check(each.Frame) == SignatureCheck.Valid));
        Assert.Equal(330, frames.Count(each => new FrameSigning(Sample.OtherKey).Check(each.Frame) == SignatureCheck.Wrong));
    }

    [Fact]
    public void Check_SameFrameTwice_IsStale()
    {
        var frame = SignedAt(Sample.Noon, Sample.Autopilot);

        Assert.Equal([SignatureCheck.Valid, SignatureCheck.Stale], new[] { _receiver.Check(frame), _receiver.Check(frame) });
    }

    [Theory]
    [InlineData(59, true)]
    [InlineData(61, false)]
    public void Check_NewSender_MayBeAMinuteBehind(int secondsBehind, bool valid)
    {
        _receiver.Check(SignedAt(Sample.Noon, Sample.Autopilot));

        var check = _receiver.Check(SignedAt(Sample.Noon.AddSeconds(-secondsBehind), Sample.GroundStation));

        Assert.Equal(valid ? SignatureCheck.Valid : SignatureCheck.Stale, check);
    }

    [Fact]
    public void Check_TimestampAltered_IsWrongAndDoesNotMoveOurs()
    {
        var frame = SignedAt(Sample.Noon, Sample.Autopilot);
        frame.Bytes[^7] = 0xFF;

        Assert.Equal((SignatureCheck.Wrong, 0UL), (_receiver.Check(frame), _receiver.Timestamp));
    }

    [Fact]
    public void AdvanceTo_AClockAt1970_LeavesTheTimestampAlone()
    {
        _receiver.AdvanceTo(new DateTimeOffset(2015, 1, 1, 0, 0, 1, TimeSpan.Zero));
        _receiver.AdvanceTo(DateTimeOffset.UnixEpoch);

        Assert.Equal(100_000UL, _receiver.Timestamp);
    }

    [Fact]
    public void TryParse_HexWithALineEnd_IsThatKey()
    {
        Assert.True(SigningKey.TryParse("000102030405060708090a0b0c0d0e0f101112131415161718191A1B1C1D1E1F\r\n", out var key));
        Assert.Equal(SignatureCheck.Valid, new FrameSigning(key).Check(SignedAt(Sample.Noon, Sample.Autopilot)));
    }

    private static Frame SignedAt(DateTimeOffset time, MavlinkAddress sender)
    {
        var signing = new FrameSigning(Sample.Key);
        signing.AdvanceTo(time);
        return Sample.Parse(new FrameWriter(sender, signing).Write(Sample.Heartbeat));
    }
}
