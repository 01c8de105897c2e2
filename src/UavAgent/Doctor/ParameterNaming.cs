using System.Globalization;
using UavAgent.Fleet.Bundles;

namespace UavAgent.Doctor;

/// <summary>ArduCopter's parameters under one of their two namings.</summary>
/// <param name="Enforce">Its bit 0 makes the autopilot ignore every sender but the ground station.</param>
internal sealed record ParameterNaming(string Firmware, string SystemId, string StationId, string Enforce)
{
    public static IReadOnlyList<ParameterNaming> All { get; } =
    [
        new("4.6", "SYSID_THISMAV", "SYSID_MYGCS", "SYSID_ENFORCE"),
        new("4.7", "MAV_SYSID", "MAV_GCS_SYSID", "MAV_OPTIONS"),
    ];

    /// <summary>Those that a bundle sets, of which a ferry's has the most, and those that depend on the airframe.</summary>
    public IReadOnlyList<string> Names { get; } =
        [.. Parse(FirmwareFile.Read($"ferry-{Firmware}.param")).Keys, "BATT_MONITOR", "BATT_LOW_VOLT", "BATT_LOW_MAH"];

    /// <summary>
    /// Reads lines of a name and a value, as Mission Planner and MAVProxy write them, and passes over any other.
    /// </summary>
    public static Dictionary<string, float> Parse(string file)
    {
        Dictionary<string, float> values = [];
        foreach (var line in file.ReplaceLineEndings("\n").Split('\n'))
        {
            if (line.Split('#')[0].Split([',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var name, var text]
                && float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
            {
                values[name] = value;
            }
        }

        return values;
    }
}
