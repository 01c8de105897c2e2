using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Missions;

namespace UavAgent.Sitl.Tests.Emulator;

/// <summary>
/// The emulator flies the mission of a recorded ArduCopter 4.5.6 flight, asked what the recording's companion asked.
/// </summary>
public sealed class RecordedFlightTests
{
    private const double RecordedSeconds = 579;

    [Theory]
    [InlineData("fix", 1.5)]
    [InlineData("estimates", 1.5)]
    [InlineData("position", 1.5)]
    [InlineData("time", 1.5)]
    [InlineData("armed", 12)]
    [InlineData("item", 12)]
    [InlineData("reached", 12)]
    [InlineData("text", 12)]
    [InlineData("battery", 12)]
    public void Flight_OfTheRecordedMission_ChangesInTheSameOrderAtAboutTheSameTimes(string aspect, double toleranceSeconds)
    {
        var recorded = Changes(Recording("mission"), aspect);
        var emulated = Changes(FlyAsRecorded().Heard, aspect);

        Assert.True(recorded.Count > 1);
        Assert.Equal(recorded.Select(change => change.Value), emulated.Select(change => change.Value));
        Assert.All(
            recorded.Zip(emulated).Skip(1), pair => Assert.Equal(pair.First.Seconds, pair.Second.Seconds, toleranceSeconds));
    }

    [Fact]
    public void Download_OfTheRecordedMission_GivesTheRecordedItems()
    {
        var recorded = Recording("mission").Select(heard => heard.Message).OfType<MissionItemInt>().Take(9).ToList();
        var bench = new Bench(Uploaded());

        var items = recorded.SelectMany(item => bench.Send(new MissionRequestInt(1, 1, item.Seq)));

        // Heights are kept in centimetres, so home's comes back a little off.
        static MissionItemInt Rounded(MissionItemInt item) => item with { Z = MathF.Round(item.Z, 2) };
        Assert.Equal(recorded.Select(Rounded), items.Cast<MissionItemInt>().Select(Rounded));
    }

    [Fact]
    public void Port_ClientNeverTransmits_SendsWhatTheRecordedFreshPortDid()
    {
        static Dictionary<string, int> Census(IEnumerable<Heard> all) =>
            all.CountBy(heard => heard.Message.GetType().Name).ToDictionary();
        var recorded = Census(Recording("fresh-port"));
        var bench = new Bench(Uploaded());

        bench.Run(RecordedSeconds);

        var emulated = Census(bench.Heard);
        Assert.Equal(recorded.Keys.Order(), emulated.Keys.Order());
        Assert.All(recorded, kind => Assert.Equal(kind.Value, emulated[kind.Key], tolerance: kind.Value * 0.01));
    }

    /// <summary>The file holds the mission as downloaded; this undoes what ArduPilot changed.</summary>
    private static MissionItem[] Uploaded()
    {
        var text = File.ReadAllText(Needs.SharedFile("data/mavlink/missions/copter-4.5.6-sitl-mission.waypoints"));
        Assert.True(MissionFile.TryParse(text, out var mission, out var problem), problem);
        var flown =
            mission.Items.Skip(1).Select(item => item with { Param3 = 0, Frame = CoordinateFrame.GlobalRelativeAltitude });
        return [mission.Home, .. flown];
    }

    private static List<Frame> Frames(string name)
    {
        using var file = File.OpenRead(Needs.SharedFile($"data/mavlink/captures/copter-4.5.6-sitl-{name}.tlog"));
        return [.. CaptureReader.Read(file).Select(captured => captured.Frame)];
    }

    private static List<Heard> Recording(string name)
    {
        var seconds = 0.0;
        List<Heard> flight = [];
        foreach (var frame in Frames(name).Where(frame => frame.Sender == new MavlinkAddress(1, 1)))
        {
            seconds = frame.Message is GlobalPositionInt position ? position.TimeBootMs / 1000.0 : seconds;
            flight.Add(new Heard(seconds, frame.Message));
        }

        return flight;
    }

    private static Bench FlyAsRecorded()
    {
        var bench = new Bench(Uploaded());
        var asked = Frames("mission").Where(frame => frame.Sender == Bench.Companion);
        foreach (var frame in asked.Where(frame => frame.Message is CommandLong or Heartbeat))
        {
            bench.Send(frame.Message);
        }

        bench.Run(RecordedSeconds + 12);
        return bench;
    }

    private static List<(double Seconds, string Value)> Changes(IEnumerable<Heard> flight, string aspect)
    {
        List<(double Seconds, string Value)> changes = [];
        foreach (var (seconds, message) in flight)
        {
            if (ValueOf(message, aspect) is { } value && (changes.Count == 0 || changes[^1].Value != value))
            {
                changes.Add((seconds, value));
            }
        }

        return changes;
    }

    private static string ValueOf(IMessage message, string aspect) => (aspect, message) switch
    {
        ("fix", GpsRawInt gps) => $"{gps.FixType}, {gps.SatellitesVisible} satellites, latitude {gps.Lat / 2_000_000}",
        ("estimates", EkfStatusReport report) => $"{(int)report.Flags}",
        ("position", GlobalPositionInt position) => $"{position is { Lat: 0, Lon: 0 }}",
        ("time", SystemTime time) => $"{time.TimeUnixUsec == 0}",
        ("armed", Heartbeat { CustomMode: not 4 } heartbeat) => $"{heartbeat.BaseMode} {heartbeat.CustomMode}",
        ("item", MissionCurrent { MissionState: >= MissionState.Active } current) => $"{current}",
        ("reached", MissionItemReached reached) => $"{reached.Seq}",
        ("text", StatusText text) when text.Text.Split(' ')[0] is "Mission:" or "Reached" or "Arming" or "Disarming" => text.Text,
        ("battery", BatteryStatus battery) => $"{battery.BatteryRemaining < 50}",
        _ => null,
    };
}
