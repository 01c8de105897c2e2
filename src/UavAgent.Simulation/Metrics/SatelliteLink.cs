using UavAgent.Input;

namespace UavAgent.Simulation.Metrics;

/// <summary>
/// What the uplink would take and cost by the model of Mishra et al.: two hops, from the origin to a satellite and on to the
/// anchor. It only prices the transfers of a run; how fast they are in the run is the scenario's link rate.
/// 1. A hop's power gain is g d^−α (the square of Eq. 1's amplitude), and its rate is B log₂(1 + gain × P / σ²) (Eq. 2).
/// 2. A transfer takes, on each hop, a round trip at the speed of light and its bits at that rate (Eq. 11 to 14).
/// 3. It is charged for each hop's rate times that time (Eq. 15 and 16), so the wait for the round trip is paid for too.
/// </summary>
internal sealed record SatelliteLink(
    double DistanceMetres = 780_000,
    double BandwidthHertz = 10e6,
    double PowerDbm = 50,
    double NoiseDbmPerHertz = -174,
    double PathLossExponent = 2,
    double OriginFading = 0.64,
    double AnchorFading = 0.68783,
    double PricePerBit = 0.05)
{
    private const double LightMetresPerSecond = 299_792_458;

    /// <summary>The values of the paper's section V-B.</summary>
    public static SatelliteLink Paper { get; } = new();

    public double OriginBitsPerSecond => Rate(OriginFading);

    public double AnchorBitsPerSecond => Rate(AnchorFading);

    public static SatelliteLink Read(SettingsSection section) => new(
        section.Number("distanceMetres", Paper.DistanceMetres, min: 1000, max: 1e8),
        section.Number("bandwidthHertz", Paper.BandwidthHertz, min: 1, max: 1e11),
        section.Number("powerDbm", Paper.PowerDbm, min: 0, max: 120),
        section.Number("noiseDbmPerHertz", Paper.NoiseDbmPerHertz, min: -220, max: -100),
        section.Number("pathLossExponent", Paper.PathLossExponent, min: 1, max: 4),
        section.Number("originFading", Paper.OriginFading, min: 1e-6, max: 100),
        section.Number("anchorFading", Paper.AnchorFading, min: 1e-6, max: 100),
        section.Number("pricePerBit", Paper.PricePerBit, min: 0, max: 1e6));

    /// <summary>Eq. 14, summed over the transfers.</summary>
    /// <param name="bytes">Of all of them together.</param>
    public double Seconds(long transfers, long bytes) =>
        HopSeconds(OriginBitsPerSecond, transfers, bytes) + HopSeconds(AnchorBitsPerSecond, transfers, bytes);

    /// <summary>Eq. 15 and 16, likewise.</summary>
    public double Cost(long transfers, long bytes) => PricePerBit * (
        (OriginBitsPerSecond * HopSeconds(OriginBitsPerSecond, transfers, bytes))
        + (AnchorBitsPerSecond * HopSeconds(AnchorBitsPerSecond, transfers, bytes)));

    private double HopSeconds(double rate, long transfers, long bytes) =>
        (transfers * 2 * DistanceMetres / LightMetresPerSecond) + (8.0 * bytes / rate);

    private double Rate(double fading)
    {
        var gain = fading * Math.Pow(DistanceMetres, -PathLossExponent);
        var ratio = gain * Math.Pow(10, (PowerDbm - NoiseDbmPerHertz) / 10) / BandwidthHertz;

        // Added to 1, a very weak signal would be lost in rounding, and the rate would be zero.
        return BandwidthHertz * (ratio < 1e-9 ? ratio / Math.Log(2) : Math.Log2(1 + ratio));
    }
}
