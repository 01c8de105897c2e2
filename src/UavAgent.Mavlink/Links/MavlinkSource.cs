using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace UavAgent.Mavlink.Links;

/// <summary>Where MAVLink comes from. <see cref="object.ToString"/> gives the text that parses to it.</summary>
internal abstract record MavlinkSource
{
    public const string Forms = "serial:DEVICE:BAUD, udp:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT or a capture file";

    public abstract Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation);

    /// <summary>A device or host need not be there yet, since it may come later. A file must exist.</summary>
    public static bool TryParse(
        string text, [NotNullWhen(true)] out MavlinkSource? source, [NotNullWhen(false)] out string? problem)
    {
        var parts = text.Trim().Split(':', 2);
        (source, var cause) = (parts[0].ToLowerInvariant(), parts.Length) switch
        {
            ("serial", 2) => ParseSerial(parts[1]),
            ("udp", 2) => ParseNetwork(parts[1], "udp:0.0.0.0:14550", (host, port) => new UdpListenSource(host, port)),
            ("udpout", 2) => ParseNetwork(parts[1], "udpout:127.0.0.1:14550", (host, port) => new UdpOutSource(host, port)),
            ("tcp", 2) => ParseNetwork(parts[1], "tcp:127.0.0.1:5760", (host, port) => new TcpSource(host, port)),
            _ => ParseFile(text),
        };
        problem = source is null ? $"'{text}' {cause}" : null;
        return source is not null;
    }

    private static (MavlinkSource?, string?) ParseSerial(string text)
    {
        // Names under /dev/serial contain colons, so the rate is what follows the last one.
        var colon = text.LastIndexOf(':');
        if (colon < 1 || !int.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var baud))
        {
            return (null, "needs a device and a baud rate, as in serial:/dev/serial0:921600.");
        }

        return baud is >= 1200 and <= 12_500_000
            ? (new SerialSource(text[..colon], baud), null)
            : (null, $"has a baud rate of {baud}. Give bits per second: SERIALn_BAUD 921 is 921600, and 57 is 57600.");
    }

    private static (MavlinkSource?, string?) ParseNetwork(string text, string example, Func<string, int, MavlinkSource> create)
    {
        var colon = text.LastIndexOf(':');
        if (colon < 1 || text.EndsWith(']'))
        {
            return (null, $"needs a host and a port, as in {example}.");
        }

        var port = text[(colon + 1)..];
        if (!ushort.TryParse(port, NumberStyles.None, CultureInfo.InvariantCulture, out var number) || number == 0)
        {
            return (null, $"has the port '{port}'. Give a number from 1 to 65535, as in {example}.");
        }

        var host = text[..colon] is ['[', .. var inner, ']'] ? inner : text[..colon];
        return Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? (create(host, number), null)
            : (null, $"has the host '{host}', which is neither a name nor an address. Write it as in {example}.");
    }

    private static (MavlinkSource?, string?) ParseFile(string path) => path switch
    {
        _ when IsDevice(path) => (null, $"is a device. Write serial:{path}:BAUD, with the flight controller's baud rate."),
        _ when File.Exists(path) => (new FileSource(path), null),
        _ when Directory.Exists(path) => (null, "is a folder. Name one capture file in it."),
        _ => (null, $"is neither a link nor a file that exists. Give {Forms}."),
    };

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && path.Split('/')[2] is not ("stdin" or "fd" or "shm");
}

internal sealed record SerialSource(string Device, int Baud) : MavlinkSource
{
    public override async Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation) =>
        await Task.Run(() => SerialConnection.Open(Device, Baud), cancellation);

    public override string ToString() => $"serial:{Device}:{Baud}";
}

/// <summary>A tlog or a file of bare frames.</summary>
internal sealed record FileSource(string Path) : MavlinkSource
{
    /// <summary>A ground station may still be writing it.</summary>
    public FileStream OpenRead() => new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    public override Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation) =>
        Task.FromResult<IConnection>(new ReplayConnection(OpenRead(), clock));

    public override string ToString() => Path;
}

internal abstract record NetworkSource(string Scheme, string Host, int Port) : MavlinkSource
{
    public sealed override string ToString() => Host.Contains(':') ? $"{Scheme}:[{Host}]:{Port}" : $"{Scheme}:{Host}:{Port}";

    /// <summary>UDP cannot try addresses in turn, so a name means its IPv4 address, which is what autopilots use.</summary>
    protected async Task<IPEndPoint> ResolveAsync(CancellationToken cancellation)
    {
        var addresses = IPAddress.TryParse(Host, out var literal)
            ? [literal]
            : await Dns.GetHostAddressesAsync(Host, cancellation);
        var address = addresses.MinBy(candidate => candidate.AddressFamily != AddressFamily.InterNetwork);
        return new IPEndPoint(address ?? throw new SocketException((int)SocketError.HostNotFound), Port);
    }
}

internal sealed record TcpSource(string Host, int Port) : NetworkSource("tcp", Host, Port)
{
    public override Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation) =>
        SocketConnection.OpenAsync(
            new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true }, new DnsEndPoint(Host, Port), cancellation);
}

internal sealed record UdpOutSource(string Host, int Port) : NetworkSource("udpout", Host, Port)
{
    public override async Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation)
    {
        var remote = await ResolveAsync(cancellation);
        return await SocketConnection.OpenAsync(
            new Socket(remote.AddressFamily, SocketType.Dgram, ProtocolType.Udp), remote, cancellation);
    }
}

internal sealed record UdpListenSource(string Host, int Port) : NetworkSource("udp", Host, Port)
{
    public override async Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation) =>
        UdpListenConnection.Open(await ResolveAsync(cancellation), clock);
}
