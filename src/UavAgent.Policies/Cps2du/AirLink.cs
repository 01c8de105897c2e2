namespace UavAgent.Policies.Cps2du;

/// <summary>The radio of CPS2DU's Table IV. The paper gives no bandwidth or antenna gain: ours are 20 MHz and none.</summary>
/// <param name="PathLossExponent">ρ, which is 2 in free space.</param>
internal sealed record AirLink(
    double BandwidthHertz = 20e6,
    double FrequencyHertz = 2.4e9,
    double TransmitWatts = 0.1,
    double NoiseDbm = -84,
    double PathLossExponent = 2)
{
    private const double LightMetresPerSecond = 299_792_458;

    public static AirLink Paper { get; } = new();

    /// <summary>Eq. 3 and 4: between two drones.</summary>
    public double BytesPerSecond(double metres) => BytesPerSecondAfter(LossDecibels(metres, PathLossExponent));

    public double LossDecibels(double metres, double exponent) =>
        10 * exponent * Math.Log10(4 * Math.PI * FrequencyHertz * Math.Max(1, metres) / LightMetresPerSecond);

    /// <summary>Shannon's capacity (Eq. 2 and 4), but never so little that a transfer would take for ever.</summary>
    public double BytesPerSecondAfter(double lossDecibels)
    {
        var signalToNoise = (10 * Math.Log10(1000 * TransmitWatts)) - lossDecibels - NoiseDbm;
        return Math.Max(1, BandwidthHertz * Math.Log2(1 + Math.Pow(10, signalToNoise / 10)) / 8);
    }
}

/// <summary>What moving bytes costs a battery: the last three terms of Eq. 5, by default with the figures of Table IV.</summary>
internal sealed record TransferEnergy(
    double TransmitWatts = 0.1, double ReadJoulesPerByte = 0.03 / 25e6, double WriteJoulesPerByte = 0.01 / 25e6)
{
    public static TransferEnergy Paper { get; } = new();

    public double ToSend(double bytes, double bytesPerSecond) => bytes * (ReadJoulesPerByte + (TransmitWatts / bytesPerSecond));

    public double ToStore(double bytes) => bytes * WriteJoulesPerByte;
}
