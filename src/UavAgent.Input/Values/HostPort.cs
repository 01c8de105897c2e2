using System.Globalization;
using System.Net;

namespace UavAgent.Input;

/// <summary>A host name or IP address with a port. An IPv6 address is written in brackets and held without them.</summary>
internal readonly record struct HostPort(string Host, int Port)
{
    /// <summary>The address to bind, or null if the host is a name that needs a look-up.</summary>
    public IPEndPoint? EndPoint =>
        Host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? new IPEndPoint(IPAddress.Loopback, Port)
        : IPAddress.TryParse(Host, out var address) ? new IPEndPoint(address, Port)
        : null;

    /// <exception cref="FormatException">The text is not HOST:PORT.</exception>
    public static HostPort Parse(string text) =>
        TryParse(text, out var parsed) ? parsed : throw new FormatException($"\"{text}\" is not HOST:PORT.");

    /// <summary>An empty host or <c>*</c> means every IPv4 interface. Port 0 lets the system choose.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out HostPort parsed)
    {
        parsed = default;
        text = text.Trim();
        var colon = text.LastIndexOf(':');
        if (colon < 0 || !ushort.TryParse(text[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var port))
        {
            return false;
        }

        var host = text[..colon] is "" or "*" ? "0.0.0.0" : text[..colon].ToString();
        var valid = host switch
        {
            ['[', .. var inside, ']'] => Uri.CheckHostName(inside) == UriHostNameType.IPv6,

            // IPAddress would read the slip "10.0.1" as 10.0.0.1.
            _ when host.All(c => c == '.' || char.IsAsciiDigit(c)) =>
                IPAddress.TryParse(host, out var ip) && ip.ToString() == host,
            _ => Uri.CheckHostName(host) == UriHostNameType.Dns,
        };
        parsed = valid ? new HostPort(host.Trim('[', ']'), port) : default;
        return valid;
    }

    public override string ToString() => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
