using UavAgent.Fleet.Bundles;
using UavAgent.Input;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Doctor;

/// <summary>Judges the heartbeat, the fix and the parameters.</summary>
internal static class VehicleChecks
{
    public const string Heartbeat = "heartbeat", Fix = "fix", Parameters = "parameters";

    private const string CheckTheLink =
        "Check the power and the cable, and that SERIALn_PROTOCOL is 2 at the configured baud rate.";

    public static Finding OfHeartbeat(VehicleFacts vehicle) => vehicle switch
    {
        { Problem: { } problem } => Finding.FailWith(Heartbeat, problem, CheckTheLink),
        { LinkUp: false } => Finding.Fail(Heartbeat, "No heartbeat is arriving.", CheckTheLink),
        _ => Finding.Pass(
            Heartbeat, $"Vehicle {vehicle.SystemId}{(vehicle.Firmware is null ? "" : $", firmware {vehicle.Firmware}")}."),
    };

    public static Finding OfFix(VehicleFacts vehicle) => vehicle switch
    {
        { HasPosition: true } => Finding.Pass(Fix, $"3D fix{(vehicle.Satellites is { } count ? $", {count} satellites" : "")}."),
        { Fix: GpsFix.NoGps } =>
            Finding.Fail(Fix, "The flight controller reports no GPS.", "Check the GPS's cable, and its SERIALn_PROTOCOL."),
        { Fix: < GpsFix.Fix3D } =>
            Finding.Fail(Fix, "The GPS has no 3D fix.", "Wait under open sky, with the Pi's USB 3 ports away from the GPS."),
        _ => Finding.Fail(Fix, "The GPS has a fix, but the EKF has no position yet.", "Leave the vehicle still for a minute."),
    };

    /// <param name="bundle">The folder that may hold the parameter files that were planned for this node.</param>
    public static List<Finding> OfParameters(IReadOnlyDictionary<string, float> actual, string? bundle)
    {
        if (ParameterNaming.All.FirstOrDefault(naming => actual.ContainsKey(naming.SystemId)) is not { } naming)
        {
            return
            [
                Finding.Fail(Parameters, "The flight controller gave neither SYSID_THISMAV nor MAV_SYSID.",
                    "Check that it runs ArduPilot, the wire to its RX pin, and that SYSID_ENFORCE (from 4.7, MAV_OPTIONS) is 0."),
            ];
        }

        var file = bundle is null ? null : Path.Combine(bundle, BundleFiles.ParametersFor(naming.Firmware));
        var planned = File.Exists(file) ? ParameterNaming.Parse(TextFile.ReadAll(file)) : [];
        return Dangers(actual, naming).Concat(Differences(actual, planned, file)).OrElse(Finding.Pass(Parameters,
            $"{actual.Count} read, under the names of {naming.Firmware}"
            + (planned.Count > 0 ? ", and as the bundle sets them." : ".")));
    }

    private static IEnumerable<Finding> Dangers(IReadOnlyDictionary<string, float> actual, ParameterNaming naming)
    {
        if (Value(naming.StationId) == actual[naming.SystemId])
        {
            yield return Finding.Fail(Parameters,
                $"{naming.StationId} is the vehicle's id, so the agent's heartbeat would hide the loss of the ground station.",
                $"Set {naming.StationId} to 255, and {naming.SystemId} to this node's number.");
        }

        if (Value(naming.Enforce) % 2 == 1)
        {
            yield return Finding.Fail(
                Parameters, $"{naming.Enforce} makes the autopilot ignore the agent.", $"Set {naming.Enforce} to 0.");
        }

        const string Endless = "so nothing ends the mission before the battery does.";
        if (Value("BATT_MONITOR") == 0)
        {
            yield return Finding.Fail(Parameters, $"BATT_MONITOR is 0, {Endless}", "Set up and calibrate the battery monitor.");
        }
        else if ((Value("BATT_LOW_VOLT"), Value("BATT_LOW_MAH")) == (0, 0))
        {
            yield return Finding.Fail(Parameters, $"BATT_LOW_VOLT and BATT_LOW_MAH are 0, {Endless}",
                "Set one of them, with enough in reserve to fly home from the far end of the mission.");
        }

        if (Value("BATT_FS_LOW_ACT") == 0)
        {
            yield return Finding.Fail(
                Parameters, $"BATT_FS_LOW_ACT is 0, {Endless}", "Set BATT_FS_LOW_ACT to 2, to return to launch.");
        }

        // A board may lack a flow-control setting, but every ArduCopter has these. Silence must not pass for safety.
        string[] battery = Value("BATT_MONITOR") > 0 ? ["BATT_FS_LOW_ACT", "BATT_LOW_VOLT"] : [];
        string[] needed = [naming.StationId, naming.Enforce, "BATT_MONITOR", .. battery];
        if (needed.Where(name => Value(name) is null).ToList() is [_, ..] unread)
        {
            yield return Finding.Fail(
                Parameters, $"There was no answer for {string.Join(", ", unread)}.", "Check the cable, and run this again.");
        }

        float? Value(string name) => actual.TryGetValue(name, out var value) ? value : null;
    }

    /// <summary>Only a warning: the operator may have had a reason, such as another serial port.</summary>
    private static IEnumerable<Finding> Differences(
        IReadOnlyDictionary<string, float> actual, Dictionary<string, float> planned, string? file) =>
        planned.Where(wanted => actual.TryGetValue(wanted.Key, out var value) && Math.Abs(value - wanted.Value) > 0.01)
            .Select(wanted => Finding.Warn(Parameters,
                $"{wanted.Key} is {actual[wanted.Key]}, and the bundle has {wanted.Value}.",
                $"Load {file} and reboot the flight controller, or edit that file if the change is meant."));
}
