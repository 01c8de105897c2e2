using UavAgent.Doctor;
using UavAgent.Mavlink.Messages;

namespace UavAgent.Tests.Doctor;

public sealed class VehicleChecksTests : IDisposable
{
    private readonly DoctorBench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("4.6", "SYSID_MYGCS", 4f, "Fail", "hide the loss of the ground station")]
    [InlineData("4.7", "MAV_GCS_SYSID", 4f, "Fail", "hide the loss of the ground station")]
    [InlineData("4.6", "SYSID_ENFORCE", 1f, "Fail", "ignore the agent")]
    [InlineData("4.7", "MAV_OPTIONS", 3f, "Fail", "ignore the agent")]
    [InlineData("4.7", "BATT_MONITOR", 0f, "Fail", "nothing ends the mission")]
    [InlineData("4.7", "BATT_LOW_VOLT", 0f, "Fail", "nothing ends the mission")]
    [InlineData("4.7", "BATT_FS_LOW_ACT", null, "Fail", "no answer for BATT_FS_LOW_ACT")]
    [InlineData("4.7", "MAV_SYSID", null, "Fail", "neither")]
    [InlineData("4.6", "RTL_ALT", 1500f, "Warn", "RTL_ALT is 1500, and the bundle has 5000")]
    [InlineData("4.7", "BRD_SER2_RTSCTS", null, "Pass", "as the bundle sets them")]
    public void OfParameters_OneIsOff_SaysWhich(string firmware, string name, float? value, string verdict, string detail)
    {
        var parameters = _bench.ParametersOf("ferry-1", firmware);
        parameters.Remove(name);
        if (value is { } wrong)
        {
            parameters[name] = wrong;
        }

        var finding = VehicleChecks.OfParameters(parameters, _bench.Fleet.BundleOf("ferry-1"))[0];

        Assert.Equal(verdict, $"{finding.Status}");
        Assert.Contains(detail, finding.Detail);
    }

    [Theory]
    [InlineData(0, "no GPS")]
    [InlineData(2, "no 3D fix")]
    [InlineData(3, "EKF")]
    public void OfFix_NoPosition_NamesTheStage(byte fix, string cause) => Assert.Contains(
        cause, VehicleChecks.OfFix(
            new VehicleFacts(true, null, 1, null, (GpsFix)fix, 4, false, null, new Dictionary<string, float>())).Detail);
}
