using System.Globalization;
using System.Text.Json;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink.Inspection;

/// <summary>A survey, for scripts and for people. Neither form repeats any text that came over the link.</summary>
internal static class SurveyReport
{
    private const string Unknown = "not reported";
    private static readonly JsonSerializerOptions JsonOptions = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static string Json(LinkSurvey survey) => JsonSerializer.Serialize(
        new
        {
            FramesByMessageId = survey.FramesById.ToDictionary(count => (int)count.Key, count => count.Value),
            survey.State.Autopilot,
            LastGlobalPosition = survey.Vehicle?.Position is { } position ? new { position.Lat, position.Lon } : null,
            HasFix = survey.Vehicle?.Gps?.FixType >= GpsFix.Fix3D,
            TrustedPosition = survey.State.Position,
            survey.State.Battery,
            Senders = survey.Senders.Select(sender => new { sender.Address.System, sender.Address.Component, sender.Frames }),
            survey.SignedFrames,
            Seconds = Math.Round(survey.Duration.TotalSeconds, 1),
            survey.State.Problem,
        },
        JsonOptions);

    public static string Text(LinkSurvey survey)
    {
        var state = survey.State;
        var seconds = survey.Duration.TotalSeconds;
        string[] lines =
        [
            $"Heard      {survey.Frames:N0} frames{(seconds > 0 ? $" in {seconds:N1} s" : "")}: {Versions(survey)}",
            $"Autopilot  {Autopilot(survey)}",
            $"GPS        {Gps(survey.Vehicle?.Gps)}",
            $"Position   {Position(survey)}",
            $"Battery    {Battery(state.Battery)}",
            $"Time       {state.UtcNow?.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture) ?? Unknown}",
            $"Mission    {Mission(state)}",
            .. state.Problem is { } problem ? [$"Problem    {problem}"] : Array.Empty<string>(),
            "",
            "Sender      Frames  Kind",
            .. survey.Senders.Select(sender => $"{sender.Address,-8}{sender.Frames,10:N0}  {Kind(sender.Heartbeat)}"),
            "",
            $" Id  Message                  Frames{(seconds > 0 ? "  Per second" : "")}",
            .. survey.FramesById.Select(count =>
                $"{(int)count.Key,3}  {MessageKind.Find(count.Key)!.Name,-21}{count.Value,10:N0}" +
                (seconds > 0 ? $"{count.Value / seconds,12:F1}" : "")),
            "",
            "Only the messages that the agent knows are counted.",
        ];
        return string.Join('\n', lines);
    }

    private static string Versions(LinkSurvey survey) => Join(
        survey.Version1Frames > 0 ? $"{survey.Version1Frames:N0} MAVLink 1" : null,
        survey.Frames > survey.Version1Frames ? $"{survey.Frames - survey.Version1Frames:N0} MAVLink 2" : null,
        survey.SignedFrames > 0 ? $"{survey.SignedFrames:N0} signed" : "none signed");

    private static string Autopilot(LinkSurvey survey) => survey.State is { Autopilot: var (system, component) } state
        ? Join(
            $"system {system}, component {component}", $"{Kind(survey.Vehicle?.Heartbeat)} {state.Firmware}".TrimEnd(),
            !state.LinkUp ? "now silent" : state.Armed ? "armed" : "disarmed")
        : "none heard";

    private static string Kind(Heartbeat? heartbeat) => heartbeat switch
    {
        null => "sends no heartbeat",
        { Type: ComponentType.Gcs } => "ground station",
        { Type: ComponentType.OnboardController } => "onboard computer",
        { Type: ComponentType.Gimbal } => "gimbal",
        { Type: ComponentType.Adsb } => "ADS-B receiver",
        { Autopilot: AutopilotKind.ArduPilot } => "ArduPilot",
        { Autopilot: AutopilotKind.Px4 } => "PX4",
        _ => $"type {heartbeat.Type:D}, autopilot {heartbeat.Autopilot:D}",
    };

    private static string Gps(GpsRawInt? gps) => Join(
        gps?.FixType switch
        {
            null => null,
            GpsFix.NoGps => "no receiver",
            GpsFix.NoFix => "no fix",
            GpsFix.Fix2D => "2D fix only",
            GpsFix.RtkFloat or GpsFix.RtkFixed => "3D fix (RTK)",
            _ => "3D fix",
        },
        gps?.SatellitesVisible is { } satellites and < byte.MaxValue ? $"{satellites} satellites" : null);

    private static string Position(LinkSurvey survey) => (survey.State, survey.Vehicle?.Position) switch
    {
        ({ Position: { } trusted }, _) => Join(
            $"{trusted.Latitude:F7}, {trusted.Longitude:F7}", $"{Math.Round(trusted.HeightMetres, 1) + 0:F1} m above home",
            $"{trusted.GroundSpeedMetresPerSecond:F1} m/s",
            trusted.HeadingDegrees is { } heading ? $"heading {heading:F0}" : null),
        (var state, { } sent) => $"{sent.Lat / 1e7:F7}, {sent.Lon / 1e7:F7}, not trusted: " + state switch
        {
            { HasFix: false } => "no current 3D fix",
            { EkfHealthy: false } => "the EKF has no absolute position",
            { EkfHealthy: null } => "the EKF has not reported",
            _ => "empty or out of date",
        },
        _ => Unknown,
    };

    private static string Battery(BatteryState? battery) => Join(
        battery?.Volts is { } volts ? $"{volts:F2} V" : null,
        battery?.Amperes is { } amperes ? $"{amperes:F1} A" : null,
        battery?.Percent is { } percent ? $"{percent}% left" : null);

    private static string Mission(VehicleState state) => Join(
        state.Mission switch
        {
            null => "not downloaded",
            { Items: [] } => "none stored",
            var mission => $"{mission.Items.Count} items, {mission.Stops.Count} stops",
        },
        state.Mission?.Loop is { } loop ? $"loop from item {loop.FirstSeq} to {loop.JumpSeq}" : null,
        state.Progress switch
        {
            null or { State: MissionState.NoMission } => null,
            { State: MissionState.Complete } => "complete",
            { State: MissionState.NotStarted } => "not started",
            var progress => $"at item {progress.CurrentSeq}",
        });

    private static string Join(params string?[] parts) =>
        string.Join(", ", parts.OfType<string>().DefaultIfEmpty(Unknown));
}
