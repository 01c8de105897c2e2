using System.Text.Json.Nodes;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests.Frames;

public sealed class CaptureReaderTests
{
    public static TheoryData<string> Captures =>
    [
        "ardupilot-v2-no-fix.raw", "copter-3.6-sitl-mixed-v1-v2.tlog", "copter-4.5.6-sitl-fresh-port.tlog",
        "copter-4.5.6-sitl-mission.tlog", "copter-4.5.6-sitl-signed.tlog", "copter-v1-dronekit.tlog",
        "px4-2015-v1-component-241.tlog",
    ];

    [Theory]
    [MemberData(nameof(Captures))]
    public void Read_RealCapture_AgreesWithPymavlink(string name)
    {
        var expected = JsonNode.Parse(
            File.ReadAllText(Needs.SharedFile($"data/mavlink/captures/{Path.ChangeExtension(name, "expected.json")}")));

        var frames = Sample.Capture(name);

        Assert.All(MessageKind.All, kind => Assert.Equal(
            (int?)expected["frames_by_message_id"][kind.Id.ToString("D")] ?? 0, frames.Count(each => each.Frame.Id == kind.Id)));
        Assert.Equal(
            expected["last_global_position_int"] is { } last
                ? new GlobalPositionInt(
                    (uint)last["time_boot_ms"], (int)last["lat"], (int)last["lon"], (int)last["alt"], (int)last["relative_alt"],
                    (short)last["vx"], (short)last["vy"], (short)last["vz"], (ushort)last["hdg"])
                : null,
            frames.Select(each => each.Frame.Message).OfType<GlobalPositionInt>().LastOrDefault());
        if ((long?)expected["first_timestamp_us"] is { } first)
        {
            Assert.All(frames, each => Assert.InRange(
                (each.Recorded.Value - DateTimeOffset.UnixEpoch).Ticks / 10, first, (long)expected["last_timestamp_us"]));
        }
        else
        {
            Assert.All(frames, each => Assert.Null(each.Recorded));
        }
    }

    [Fact]
    public void Write_MessagesReadFromArduPilot_GivesItsPayloadsBack() =>
        Assert.All(Sample.Capture("copter-4.5.6-sitl-mission.tlog"), each => Assert.Equal(
            each.Frame.Bytes[5..^2], new FrameWriter(each.Frame.Sender).Write(each.Frame.Message)[5..^2]));

    [Fact]
    public void Read_LongTlogCutInItsLastRecord_GivesEveryWholeFrameItsTime()
    {
        var times = Enumerable.Range(0, 5000).Select(step => (DateTimeOffset?)Sample.Noon.AddMilliseconds(step * 253)).ToList();
        var tlog = Tlog(times.Select(time => (time.Value, (IMessage)Sample.Position)));

        Assert.Equal(times[..^1], CaptureReader.Read(new MemoryStream(tlog[..^3])).Select(each => each.Recorded));
    }

    [Fact]
    public void Read_BareFrames_HaveNoTimes()
    {
        var frame = new FrameWriter(Sample.Autopilot).Write(Sample.Heartbeat);

        var frames = CaptureReader.Read(new MemoryStream([.. "Init ArduCopter\n"u8, .. frame, .. new byte[8], .. frame]));

        Assert.Equal([null, null], frames.Select(each => each.Recorded));
    }

    internal static byte[] Tlog(IEnumerable<(DateTimeOffset At, IMessage Message)> records)
    {
        var writer = new FrameWriter(Sample.Autopilot);
        return
        [
            .. records.SelectMany(record => Enumerable
                .Reverse(BitConverter.GetBytes((record.At - DateTimeOffset.UnixEpoch).Ticks / 10))
                .Concat(writer.Write(record.Message))),
        ];
    }
}
