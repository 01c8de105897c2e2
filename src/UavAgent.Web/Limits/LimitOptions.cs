using System.Net;
using UavAgent.Input;

namespace UavAgent.Web.Limits;

/// <summary>The <c>limits</c> section. A client is an IP address; the counts are of requests that missed the cache.</summary>
internal sealed record LimitOptions
{
    public int PendingPerClient { get; init; } = 10;

    public int RequestsPerHour { get; init; } = 60;

    /// <summary>In an hour, for one item: enough to make a request more urgent, or to try it again.</summary>
    public int RequestsPerItem { get; init; } = 3;

    public int UrgentPerHour { get; init; } = 5;

    public long BytesPerHour { get; init; } = 500_000_000;

    /// <summary>A deadline is urgent if it is shorter than this, and than the item's own.</summary>
    public TimeSpan Urgent { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>A client's request for an item counts again only after it has left the item alone for this long.</summary>
    public TimeSpan Repeat { get; init; } = TimeSpan.FromHours(1);

    public int ConnectionsPerClient { get; init; } = 32;

    public int Connections { get; init; } = 4096;

    public int Clients { get; init; } = 4096;

    /// <summary>Addresses that stand for many people, such as a proxy's or a load test's.</summary>
    public IReadOnlyList<IPNetwork> Exempt { get; init; } = [IPNetwork.Parse("127.0.0.0/8"), IPNetwork.Parse("::1/128")];

    public static LimitOptions Read(SettingsSection section)
    {
        var defaults = new LimitOptions();
        return new LimitOptions
        {
            PendingPerClient = section.Integer("pendingPerClient", defaults.PendingPerClient, 1, 1000),
            RequestsPerHour = section.Integer("requestsPerHour", defaults.RequestsPerHour, 1, 10_000),
            RequestsPerItem = section.Integer("requestsPerItem", defaults.RequestsPerItem, 1, 10_000),
            UrgentPerHour = section.Integer("urgentPerHour", defaults.UrgentPerHour, 0, 10_000),
            BytesPerHour = section.Bytes("bytesPerHour", defaults.BytesPerHour, min: 1),
            Urgent = section.Seconds("urgentSeconds", defaults.Urgent, max: PortalOptions.LongestTad.TotalSeconds),
            Repeat = section.Seconds("repeatSeconds", defaults.Repeat, 1, TimeSpan.SecondsPerDay),
            ConnectionsPerClient = section.Integer("connectionsPerClient", defaults.ConnectionsPerClient, 1, 100_000),
            Connections = section.Integer("connections", defaults.Connections, 1, 1_000_000),
            Clients = section.Integer("clients", defaults.Clients, 1, 1_000_000),
            Exempt = section.Has("exempt") ? ReadNetworks(section, "exempt") : defaults.Exempt,
        };
    }

    private static List<IPNetwork> ReadNetworks(SettingsSection section, string key)
    {
        List<IPNetwork> networks = [];
        foreach (var text in section.Texts(key))
        {
            if (IPNetwork.TryParse(text, out var network))
            {
                networks.Add(network);
            }
            else if (IPAddress.TryParse(text, out var address) && (text.Contains(':') || address.ToString() == text))
            {
                networks.Add(new IPNetwork(address, 8 * address.GetAddressBytes().Length));
            }
            else
            {
                section.Reject(
                    key, $"found {Spelling.Quote(text)}. Write addresses or networks, such as 10.0.0.5 or 127.0.0.0/8.");
            }
        }

        return networks;
    }
}
