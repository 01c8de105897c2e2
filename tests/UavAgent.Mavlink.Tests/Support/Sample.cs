using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Mavlink.Tests.Support;

internal static class Sample
{
    public static readonly MavlinkAddress Autopilot = new(7, 1);
    public static readonly MavlinkAddress Agent = new(7, 191);
    public static readonly MavlinkAddress GroundStation = new(255, 190);

    /// <summary>The key of the signed capture.</summary>
    public static readonly SigningKey Key = new([.. Enumerable.Range(0, 32).Select(value => (byte)value)]);
    public static readonly SigningKey OtherKey = new(new byte[32]);
    public static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static readonly Heartbeat Heartbeat =
        new(ComponentType.Quadrotor, AutopilotKind.ArduPilot, BaseModes.CustomMode, 0, SystemStatus.Standby);

    public static readonly GpsRawInt Fix = new(0, GpsFix.Fix3D, 277_000_000, 853_000_000, 0, 100, 100, 0, 0, 12);
    public static readonly EkfStatusReport HealthyEkf = new((EkfEstimates)831, 0, 0, 0, 0, 0);
    public static readonly GlobalPositionInt Position =
        new(60_000, 277_000_000, 853_000_000, 1_430_000, 30_000, 300, -400, 0, 9000);
    public static readonly SysStatus Status = new(0, 0, 0, 0, 12_600, 1500, 80, 0, 0, 0, 0, 0, 0);
    public static readonly BatteryStatus Battery =
        new(0, 0, 0, 2500, [12_400, .. Enumerable.Repeat(ushort.MaxValue, 9)], 1600, 900, -1, 79);

    /// <summary>Two stops, flown for ever.</summary>
    public static readonly MissionItem[] Ferry =
    [
        MissionItem.Home(27.7, 85.3, 1400),
        new(MavCommand.Takeoff, Altitude: 30),
        new(MavCommand.LoiterTime, 27.71, 85.31, 30, Param1: 20),
        new(MavCommand.LoiterTime, 27.72, 85.32, 30, Param1: 25),
        MissionItem.Jump(2, MissionItem.Forever),
    ];

    public static Frame Parse(byte[] frame) => Assert.Single(new FrameParser().Parse(frame));

    public static Frame From(MavlinkAddress sender, IMessage message) => Parse(new FrameWriter(sender).Write(message));

    public static IMessage RandomMessage(MessageKind kind, Random random)
    {
        var payload = new byte[random.Next(kind.FullLength + 1)];
        random.NextBytes(payload);
        return kind.Read(new PayloadReader(payload));
    }

    public static List<CapturedFrame> Capture(string name)
    {
        using var file = File.OpenRead(Needs.SharedFile($"data/mavlink/captures/{name}"));
        return [.. CaptureReader.Read(file)];
    }
}
