using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Support;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink.Tests.Vehicle;

public sealed class TelemetryTests
{
    private const ushort Unused = ushort.MaxValue;
    private static readonly IMessage[] Flying = [Sample.Heartbeat, Sample.Fix, Sample.HealthyEkf, Sample.Position];

    private readonly Telemetry _telemetry = new();

    [Fact]
    public void Position_WithFixAndHealthyEkf_IsInDegreesAndMetres() =>
        Assert.Equal(new VehiclePosition(27.7, 85.3, 1430, 30, 90, 5), After(Flying).Position);

    [Fact]
    public void Position_DriftingAfterGpsLoss_IsUnknown() =>
        Assert.Null(After([.. Flying, Sample.Fix with { FixType = GpsFix.NoFix }]).Position);

    [Fact]
    public void Position_WithATwoDimensionalFix_IsUnknown() =>
        Assert.Null(After([.. Flying, Sample.Fix with { FixType = GpsFix.Fix2D }]).Position);

    [Fact]
    public void Position_BeforeTheEkfHasOne_IsUnknown() =>
        Assert.Null(After([.. Flying, Sample.HealthyEkf with { Flags = (EkfEstimates)167 }]).Position);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(int.MaxValue, int.MaxValue)]
    public void Position_ZeroOrOffTheEarth_IsUnknown(int lat, int lon) =>
        Assert.Null(After([.. Flying, Sample.Position with { Lat = lat, Lon = lon }]).Position);

    [Fact]
    public void Position_WithoutEkfReports_IsTrustedOnlyFromAutopilotsThatHaveNone()
    {
        Assert.Null(After(Sample.Heartbeat, Sample.Fix, Sample.Position).Position);
        Assert.NotNull(After(Sample.Heartbeat with { Autopilot = AutopilotKind.Px4 }).Position);
    }

    [Fact]
    public void Snapshot_FiveSecondsOn_ForgetsThePositionAndTheLink()
    {
        After(Flying);

        Assert.True(_telemetry.Snapshot(TimeSpan.FromMilliseconds(4999)) is { LinkUp: true, Position: not null });
        Assert.Equal(new VehicleState(), _telemetry.Snapshot(TimeSpan.FromSeconds(5)));
    }

    [Fact]
    public void Snapshot_UnknownMarkers_AreNull()
    {
        var state = After(
        [
            .. Flying, Sample.Position with { Hdg = Unused }, Sample.Fix with { SatellitesVisible = 255 },
            Sample.Status with { VoltageBattery = Unused, CurrentBattery = -1, BatteryRemaining = -1 },
            Sample.Battery with { CurrentBattery = -1, CurrentConsumed = -1, BatteryRemaining = -1, Temperature = 32767 },
        ]);

        Assert.Equal((null, null), (state.Position.HeadingDegrees, state.Satellites));
        Assert.Equal(new BatteryState(12.4, null, null, null, null), state.Battery);
    }

    [Fact]
    public void Battery_FourteenCells_SumsThemWithTheExtension() => Assert.Equal(
        new BatteryState(56, 16, 79, 900, 25),
        After(Sample.Battery with { Voltages = [.. Enumerable.Repeat((ushort)4000, 10)], VoltagesExt = [4000, 4000, 4000, 4000] })
            .Battery);

    [Fact]
    public void Battery_PackOver65Volts_SumsItsTwoEntries() => Assert.Equal(
        75.534, After(Sample.Battery with { Voltages = [65534, 10_000, .. Enumerable.Repeat(Unused, 8)] }).Battery.Volts);

    [Fact]
    public void Battery_OnlySysStatusAndASecondBattery_ReportsTheMainOne() =>
        Assert.Equal(new BatteryState(12.6, 15, 80, null, null), After(Sample.Status, Sample.Battery with { Id = 1 }).Battery);

    [Fact]
    public void Battery_NoMonitor_IsUnknown() =>
        Assert.Null(After(Sample.Status with { VoltageBattery = 0, CurrentBattery = -1, BatteryRemaining = -1 }).Battery);

    [Theory]
    [InlineData(0UL)]
    [InlineData(5_000_000UL)]
    [InlineData(ulong.MaxValue)]
    public void UtcNow_SystemTimeUnsetOrAbsurd_IsUnknownWhateverTheGpsMessageSays(ulong unixMicroseconds) =>
        Assert.Null(After(new SystemTime(unixMicroseconds, 0), Sample.Fix with { TimeUsec = 1_780_315_200_000_000 }).UtcNow);

    [Fact]
    public void UtcNow_OnceSet_RunsOnThroughSilenceAndAReboot()
    {
        After(new SystemTime(1_780_315_200_000_000, 60_000), new SystemTime(0, 2000));

        Assert.Equal(Sample.Noon.AddHours(1), _telemetry.Snapshot(TimeSpan.FromHours(1)).UtcNow);
    }

    [Theory]
    [InlineData(59_500, 0)]
    [InlineData(2000, 1)]
    public void Handle_BootTimeFalls_IsARebootUnlessMerelyOutOfOrder(uint bootTimeMs, int reboots)
    {
        var state = After([.. Flying, new SystemTime(0, bootTimeMs)]);

        Assert.Equal((reboots, reboots == 0), (_telemetry.Reboots, state.Position is not null));
    }

    [Fact]
    public void Snapshot_ThroughARealFlight_TrustsThePositionFromTheEkfOnAndFollowsTheJump()
    {
        List<int> flown = [];
        uint? trustedFrom = null;
        foreach (var (frame, _) in Sample.Capture("copter-4.5.6-sitl-mission.tlog"))
        {
            var state = After(frame.Sender == new MavlinkAddress(1, 1) ? [frame.Message] : []);
            trustedFrom ??= state.Position is null ? null : (frame.Message as GlobalPositionInt)?.TimeBootMs;
            if (state is { Armed: true, Progress.CurrentSeq: var seq } && flown.LastOrDefault() != seq)
            {
                flown.Add(seq);
            }
        }

        Assert.InRange(trustedFrom.Value, 41_000u, 44_000u);
        Assert.Equal([1, 2, 3, 4, 5, 6, 2, 3, 4, 5, 6, 8], flown.Take(12));
        Assert.Equal((new MissionProgress(0, MissionState.Complete, 8), 0), (After().Progress, _telemetry.Reboots));
    }

    private VehicleState After(params IMessage[] messages)
    {
        Array.ForEach(messages, message => _telemetry.Handle(message, TimeSpan.Zero));
        return _telemetry.Snapshot(TimeSpan.Zero);
    }
}
