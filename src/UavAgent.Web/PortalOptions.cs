using UavAgent.Core.Library;
using UavAgent.Input;
using UavAgent.Web.Limits;
using UavAgent.Web.Portal;

namespace UavAgent.Web;

/// <summary>The settings of the public port: <c>tadSeconds</c>, and the <c>portal</c> and <c>limits</c> sections.</summary>
internal sealed record PortalOptions
{
    public static readonly TimeSpan LongestTad = TimeSpan.FromDays(7);

    /// <summary>The deadline of a request when neither it nor its item names one.</summary>
    public TimeSpan Tad { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>The deadline of someone who chooses "I can wait".</summary>
    public TimeSpan PatientTad { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Null for "Relief library" in the reader's language.</summary>
    public string? Title { get; init; }

    /// <summary>Where phones are sent. Null for the address at which the request arrived.</summary>
    public Uri? Url { get; init; }

    /// <summary>Whether a phone that joins is shown the portal. If not, its probes succeed at once.</summary>
    public bool Captive { get; init; } = true;

    public Languages Languages { get; init; } = Languages.BuiltIn;

    public LimitOptions Limits { get; init; } = new();

    public static PortalOptions Read(SettingsSection root)
    {
        var (defaults, portal) = (new PortalOptions(), root.Section("portal"));
        return new PortalOptions
        {
            Tad = root.Seconds("tadSeconds", defaults.Tad, max: LongestTad.TotalSeconds),
            PatientTad = portal.Seconds("patientSeconds", defaults.PatientTad, max: LongestTad.TotalSeconds),
            Title = portal.Text("title") is { } title && !string.IsNullOrWhiteSpace(title) ? title : null,
            Url = ReadUrl(portal, "url"),
            Captive = portal.Boolean("captive", defaults.Captive),
            Languages = Languages.Read(portal),
            Limits = LimitOptions.Read(root.Section("limits")),
        };
    }

    public TimeSpan TadOf(CatalogItem item) => item.Tad is not { } own ? Tad : own < LongestTad ? own : LongestTad;

    private static Uri? ReadUrl(SettingsSection section, string key)
    {
        if (section.Text(key) is not { } text)
        {
            return null;
        }

        if (Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", PathAndQuery: "/" }
            && text.All(char.IsAscii))
        {
            return url;
        }

        section.Reject(key, $"found {Spelling.Quote(text)}. Write an address with no path, such as http://10.42.0.1/.");
        return null;
    }
}
