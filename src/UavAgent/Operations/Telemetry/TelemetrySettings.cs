using UavAgent.Core;
using UavAgent.Input;
using UavAgent.Peering.Security;
using UavAgent.Peering.Telemetry;

namespace UavAgent.Operations;

/// <summary>The <c>telemetry</c> section, which a node reports by and <c>watch</c> listens by.</summary>
internal sealed record TelemetrySettings(GroundBroker Broker, TimeSpan Interval, long DailyBytes)
{
    /// <param name="credentials">The fleet's, if this machine has them.</param>
    /// <returns>Null if no broker is named.</returns>
    public static TelemetrySettings? Read(SettingsSection root, NodeCredentials? credentials)
    {
        var section = root.Section("telemetry");
        var address = section.OptionalHostPort("broker")?.ToString();
        var interval = section.Seconds("intervalSeconds", 60, min: 0.1, max: 21_600);
        var budget = section.Bytes("dailyBudget", 2_000_000, min: 10_000);
        var (tls, ca) = (section.OptionalChoice("tls", "off", "on", "fleet"), section.Path("ca"));
        var (user, passwordFile) = (section.Text("user"), section.Path("passwordFile"));
        if (!section.Has("broker") && section.Keys.Count > 0)
        {
            section.Reject("broker", "It is missing. Give the HOST:PORT of the ground broker.");
        }

        if (tls == "fleet" && credentials is null)
        {
            section.Reject("tls", "\"fleet\" uses this machine's certificate. Name it in security.ca, .certificate and .key.");
        }

        if (tls is "off" or "fleet" && ca is not null)
        {
            section.Reject("ca", $"It is not used when tls is \"{tls}\". Remove it, or set tls to \"on\".");
        }

        try
        {
            var password = passwordFile is null ? null : TextFile.ReadAll(passwordFile).TrimEnd('\r', '\n');
            var broker = address is null ? null : new GroundBroker(address)
            {
                UseTls = tls == "on",
                CaFile = ca,
                FleetCredentials = tls == "fleet" ? credentials : null,
                User = user,
                Password = password,
            };

            // This checks the address and the CA file now, while other mistakes are being listed.
            _ = broker?.AccessFor("check");
            return broker is null ? null : new TelemetrySettings(broker, interval, budget);
        }
        catch (BadInputException error)
        {
            section.Reject("", string.Join(' ', error.Problems));
            return null;
        }
    }
}
