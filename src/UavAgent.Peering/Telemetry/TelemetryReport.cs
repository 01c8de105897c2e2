namespace UavAgent.Peering.Telemetry;

/// <param name="Age">How long the broker had held the report. A node that fell silent yesterday does not look alive.</param>
internal readonly record struct TelemetryReport(string Node, ReadOnlyMemory<byte> Payload, TimeSpan Age)
{
    public const int MaxPayloadBytes = 4096;

    /// <summary>MQTT's message expiry. The broker counts it down, which gives the age without anybody's date.</summary>
    public const uint LifetimeSeconds = 7 * 24 * 3600;
}
