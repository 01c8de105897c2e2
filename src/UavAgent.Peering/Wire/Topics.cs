using UavAgent.Core.Fleet;

namespace UavAgent.Peering.Wire;

/// <summary>
/// A contact has one topic each way. Both name the anchor and the dialer, so a broker's ACL can hold each node to its own,
/// and two anchors that dial each other through one broker do not cross.
/// </summary>
internal static class Topics
{
    public static string Up(string anchor, string dialer) => $"uav/contact/{anchor}/{dialer}/up";

    public static string Down(string anchor, string dialer) => $"uav/contact/{anchor}/{dialer}/down";

    public static string? DialerOf(string topic, string anchor) =>
        topic.Split('/') is ["uav", "contact", var to, var dialer, "up"] && to == anchor && FleetPlan.IsValidName(dialer)
            ? dialer
            : null;

    public static string Telemetry(string node) => $"uav/telemetry/1/{node}";

    public static string? ReporterOf(string topic) =>
        topic.Split('/') is ["uav", "telemetry", "1", var node] && FleetPlan.IsValidName(node) ? node : null;
}
