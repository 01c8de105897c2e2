using System.Globalization;
using System.Net;

namespace UavAgent.Peering.Mqtt;

internal static class HostPort
{
    /// <summary>Reads HOST:PORT, where HOST is a name, an IPv4 address, or an IPv6 address in brackets.</summary>
    public static DnsEndPoint? Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(colon, 0)].Trim('[', ']');
        return Uri.CheckHostName(host) != UriHostNameType.Unknown
            && host is not ("0.0.0.0" or "::")
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            && port > 0
            ? new DnsEndPoint(host, port)
            : null;
    }
}
