using System.Net;
using System.Net.NetworkInformation;
using System.Net.Security;
using UavAgent.Configuration;
using UavAgent.Core.Fleet;
using UavAgent.Core.Library;
using UavAgent.Origin;
using UavAgent.Peering;
using UavAgent.Peering.Mqtt;
using UavAgent.Peering.Security;
using UavAgent.Storage;
using HostPort = UavAgent.Input.HostPort;

namespace UavAgent.Doctor;

/// <summary>Checks the origin and the brokers. It makes no contact, so it cannot displace a link of the running node.</summary>
internal sealed class NetworkChecks(AgentOptions options, TimeProvider time)
{
    public const string Origin = "origin", Broker = "broker";

    private static readonly TimeSpan HandshakeLimit = TimeSpan.FromSeconds(20);

    /// <summary>The newest that has been seen: the stored one, until the origin gives a newer.</summary>
    public Catalog? Catalog { get; private set; } = ReadStored(options);

    /// <summary>
    /// As the node does, it asks for the whole catalog only if that is newer than the stored one: the uplink is dear.
    /// </summary>
    public async Task<Finding> OfOriginAsync(CancellationToken cancellation)
    {
        if (options.Role == NodeRole.Ferry)
        {
            return Finding.Skip(Origin, "A ferry has no uplink.");
        }

        if (options.Origin is null)
        {
            return Catalog is not null
                ? Finding.Skip(Origin, $"None is set. Catalog {Catalog.Stamp.Version} is stored.")
                : Finding.Warn(
                    Origin, "None is set, and no catalog is stored.", "Set \"origin\", unless a ferry is to bring the catalog.");
        }

        using var client = new OriginClient(
            options.Origin, new OriginOptions { TrustedKey = options.Security.CatalogKey, StallTimeout = options.UplinkStall });
        var fetch = await client.FetchCatalogAsync(Catalog?.Stamp ?? default, cancellation);
        cancellation.ThrowIfCancellationRequested();
        Catalog = fetch.Catalog ?? Catalog;
        return fetch.Outcome switch
        {
            CatalogOutcome.Updated or CatalogOutcome.Unchanged => Finding.Pass(Origin,
                $"{client.Name} has catalog {Catalog!.Stamp.Version}, with {Catalog.Count} items"
                + (options.Security.CatalogKey is null ? "." : ", signed with the fleet's key.")),
            CatalogOutcome.Refused => Finding.Fail(Origin, fetch.Cause!,
                "Run `uav-agent catalog build`, in a fleet with --key and its own catalog.key, and upload the result."),
            _ => Finding.Fail(Origin, fetch.Cause!, "Check the uplink, and the address in \"origin\"."),
        };
    }

    /// <param name="service">Where the running node listens, or null if it is not running.</param>
    public async Task<List<Finding>> OfBrokerAsync(IPEndPoint? service, CancellationToken cancellation)
    {
        if (options.Fleet is not { } fleet)
        {
            return [Finding.Skip(Broker, "A lone anchor has none.")];
        }

        if (options.Role == NodeRole.Ferry)
        {
            return await OfAnchorsAsync(fleet, cancellation);
        }

        if (options.Peers.Broker is { } external)
        {
            return [await CallOwnAsync(external, "Start the broker, with a certificate of the fleet, or correct its address.")];
        }

        var listening = service is null
            ? Finding.Pass(Broker, $"It is built in, and will listen on {options.Peers.Listen}.")
            : await CallOwnAsync(Reachable(service).ToString(), "Restart the service.");
        return [listening.Status == Verdict.Pass ? OfOwnAddress(fleet, service ?? options.Peers.Listen) ?? listening : listening];

        async Task<Finding> CallOwnAsync(string address, string remedy) =>
            await CallAsync(options.Name, address, cancellation) is { } fault
                ? Finding.Fail(Broker, $"{address}: {fault.Cause}.", remedy)
                : Finding.Pass(Broker, $"{address} answers{(options.Security.Credentials is null ? "" : " over TLS")}.");
    }

    /// <summary>It does not log in, which would displace the running node. A fleet can fly without telemetry.</summary>
    public async Task<List<Finding>> OfGroundBrokerAsync(CancellationToken cancellation)
    {
        if (options.Telemetry?.Broker.AccessFor(options.Name) is not { } ground)
        {
            return [];
        }

        return await CallAsync(ground.Address, ground.Tls(), ground.Timeout, cancellation) is { } fault
            ? [Finding.Warn(Broker, $"Ground broker {ground.Address}: {fault.Cause}.", "Check the uplink, and \"telemetry\".")]
            : [Finding.Pass(Broker, $"Ground broker {ground.Address} answers.")];
    }

    private static IPEndPoint Reachable(IPEndPoint listening) =>
        listening.Address.Equals(IPAddress.Any) ? new(IPAddress.Loopback, listening.Port)
        : listening.Address.Equals(IPAddress.IPv6Any) ? new(IPAddress.IPv6Loopback, listening.Port)
        : listening;

    /// <summary>
    /// Opening the store would need its lock, and would repair what it found. Reading the one file needs neither.
    /// </summary>
    private static Catalog? ReadStored(AgentOptions options)
    {
        try
        {
            return Directory.EnumerateFiles(new DataFolder(options.DataFolder).Catalog, "*", SearchOption.AllDirectories)
                .Select(file => CatalogDocument.Parse(File.ReadAllBytes(file), options.Security.CatalogKey))
                .MaxBy(catalog => catalog.Stamp.Version);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Ferries call the address in the fleet's plan, which is no use unless it leads here.</summary>
    private Finding? OfOwnAddress(FleetPlan fleet, IPEndPoint listening)
    {
        var called = HostPort.Parse(fleet.Anchors.Single(anchor => anchor.Name == options.Name).Address);
        var own = NetworkInterface.GetAllNetworkInterfaces().SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses);
        return called.EndPoint?.Address is { } address && !IPAddress.IsLoopback(address)
            && !own.Any(one => one.Address.Equals(address))
            ? Finding.Fail(Broker, $"Ferries call {called}, and this machine does not have that address.",
                "Run the bundle's install.sh and reboot. Then `networkctl status fleet0` should show it.")
            : listening.Port != 0 && listening.Port != called.Port
                ? Finding.Warn(Broker, $"Ferries call port {called.Port}, and the broker's is {listening.Port}.",
                    "Correct \"peers.listen\".")
                : null;
    }

    private async Task<List<Finding>> OfAnchorsAsync(FleetPlan fleet, CancellationToken cancellation)
    {
        string[] anchors = [.. fleet.Anchors.Select(anchor => anchor.Name)];
        var calls = anchors.Zip(
            await Task.WhenAll(anchors.Select(anchor => CallAsync(anchor, options.Peers.Addresses[anchor], cancellation))));
        var answered = calls.Where(call => call.Second is null).Select(call => call.First).ToList();
        return calls.Where(call => call.Second?.Outcome == ContactOutcome.Refused)
            .Select(call => Finding.Fail(
                Broker, $"{call.First}: {call.Second!.Value.Cause}.", "Install current bundles of one fleet on both nodes."))
            .OrElse(answered.Count > 0
                ? Finding.Pass(Broker, $"In reach: {string.Join(", ", answered)}.")
                : Finding.Warn(
                    Broker, "No anchor is in reach.", "Switch one on nearby. If it stays so, see `wpa_cli -i fleet0 status`."));
    }

    /// <returns>Null if it answered, as who it should be.</returns>
    private Task<ContactResult?> CallAsync(string anchor, string address, CancellationToken cancellation)
    {
        var peer = new PeerOptions(options.Name, options.Role, _ => null)
        {
            Credentials = options.Security.Credentials,
            RevokedSerials = () => Catalog?.Revoked ?? [],
        };
        return CallAsync(address, peer.Credentials is null ? null : FleetTls.Client(peer, anchor), HandshakeLimit, cancellation);
    }

    private async Task<ContactResult?> CallAsync(
        string address, SslClientAuthenticationOptions? tls, TimeSpan limit, CancellationToken cancellation)
    {
        try
        {
            using var connection = await MqttConnection.DialAsync(address, limit / 4, time, cancellation);
            using var deadline = new Deadline(limit, time, cancellation);
            await connection.SecureAsync(tls, deadline.Token);
            return null;
        }
        catch (Exception failure) when (MqttConnection.IsFailure(failure))
        {
            cancellation.ThrowIfCancellationRequested();
            var outcome = failure is RefusedException ? ContactOutcome.Refused : ContactOutcome.Unreachable;
            return new ContactResult(outcome, MqttConnection.Describe(failure).TrimEnd('.'));
        }
    }
}
