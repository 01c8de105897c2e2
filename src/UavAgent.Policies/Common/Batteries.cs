using UavAgent.Core.Caching;
using UavAgent.Core.Cluster;

namespace UavAgent.Policies.Common;

/// <summary>Each anchor has its own threshold, and says that it has passed it by ceasing to relay.</summary>
internal static class Batteries
{
    public static bool IsLowOnBattery(this IAnchorView anchor) =>
        anchor.Vitals?.BatteryPercent <= anchor.Settings.LowBatteryPercent;

    public static bool IsLowOnBattery(this Member member) => member.Report.Reach is { Relays: false };
}
