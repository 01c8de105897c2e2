using Microsoft.Extensions.Logging;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Vehicle;

namespace UavAgent.Mavlink;

/// <summary>Logs what has changed between states. A link that keeps failing is logged once a minute, to spare the card.</summary>
internal sealed partial class FlightLinkLog(MavlinkSource source, ILogger logger)
{
    private static readonly TimeSpan QuietTime = TimeSpan.FromMinutes(1);

    private VehicleState _logged = new();
    private TimeSpan _quietUntil;
    private string? _problem;

    public void Update(VehicleState state, TimeSpan now)
    {
        if (state.Problem != _problem && state.Problem is not null && now >= _quietUntil)
        {
            LogProblem(logger, source, state.Problem);
            (_problem, _quietUntil) = (state.Problem, now + QuietTime);
        }
        else if (state.Problem is null && _problem is not null && state is { LinkUp: true, Autopilot: { } autopilot })
        {
            LogUp(logger, autopilot.System, source);
            _problem = null;
        }
        else if (_logged.Autopilot != state.Autopilot && state.Autopilot is { } chosen)
        {
            LogUp(logger, chosen.System, source);
        }

        if (state.Counters.Reboots > _logged.Counters.Reboots)
        {
            LogReboot(logger);
        }

        if (state.Mission != _logged.Mission && state.Mission is { } mission)
        {
            LogMission(logger, mission.Items.Count, mission.Stops.Count);
        }

        _logged = state;
    }

    [LoggerMessage(LogLevel.Warning, "Flight controller on {Source}: {Problem}")]
    private static partial void LogProblem(ILogger logger, MavlinkSource source, string problem);

    [LoggerMessage(LogLevel.Information, "Following vehicle {System} on {Source}.")]
    private static partial void LogUp(ILogger logger, byte system, MavlinkSource source);

    [LoggerMessage(LogLevel.Warning, "The flight controller has rebooted.")]
    private static partial void LogReboot(ILogger logger);

    [LoggerMessage(LogLevel.Information, "Read the mission: {Items} items, {Stops} stops.")]
    private static partial void LogMission(ILogger logger, int items, int stops);
}
