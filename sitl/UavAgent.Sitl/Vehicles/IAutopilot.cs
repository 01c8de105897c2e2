using UavAgent.Core.Fleet;

namespace UavAgent.Sitl.Vehicles;

/// <summary>
/// A simulated vehicle and its pilot, who starts the mission as soon as the estimator allows, and again after a reboot or a
/// failsafe. Its agent reaches it only through MAVLink, on <see cref="Port"/>.
/// </summary>
internal interface IAutopilot : IDisposable
{
    /// <summary>The TCP port that stands for the companion's serial line.</summary>
    int Port { get; }

    VehicleView View { get; }

    /// <summary>Powers the vehicle until cancelled.</summary>
    /// <exception cref="Core.RunFailedException">The flight controller died, or refused its mission.</exception>
    Task RunAsync(CancellationToken cancellation);

    /// <summary>
    /// Restarts the flight controller. As in ArduPilot's simulator, that puts the vehicle back on its launch site.
    /// </summary>
    void Reboot();

    void SetGps(bool working);
}

internal enum FlightPhase
{
    Booting,
    TakingOff,
    Flying,
    Landing,
    Landed,
}

/// <summary>What an onlooker sees, whatever the vehicle itself believes.</summary>
/// <param name="Clock">Simulated time since the latest boot.</param>
/// <param name="Remark">The flight controller's latest complaint, which explains a vehicle that stays on the ground.</param>
internal sealed record VehicleView(
    GeoPoint Position, FlightPhase Phase = FlightPhase.Booting, int BatteryPercent = 100, TimeSpan Clock = default,
    string Remark = "");

/// <summary>ArduCopter's flight modes, as HEARTBEAT.custom_mode carries them.</summary>
internal enum CopterMode : uint
{
    Stabilize = 0,
    Auto = 3,
    Land = 9,
}
