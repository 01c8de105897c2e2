using UavAgent.Input;
using UavAgent.Web.Limits;

namespace UavAgent.Web;

/// <summary>The settings of the public port.</summary>
internal sealed record PortalOptions
{
    public static readonly TimeSpan LongestTad = TimeSpan.FromDays(7);

    /// <summary>The deadline of a request when neither it nor its item names one.</summary>
    public TimeSpan Tad { get; init; } = TimeSpan.FromMinutes(5);

    public LimitOptions Limits { get; init; } = new();

    public static PortalOptions Read(SettingsSection root)
    {
        var defaults = new PortalOptions();
        return new PortalOptions
        {
            Tad = root.Seconds("tadSeconds", defaults.Tad, max: LongestTad.TotalSeconds),
            Limits = LimitOptions.Read(root.Section("limits")),
        };
    }
}
