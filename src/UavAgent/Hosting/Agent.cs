using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using UavAgent.Anchor;
using UavAgent.Configuration;
using UavAgent.Core;
using UavAgent.Core.Fleet;
using UavAgent.Doctor;
using UavAgent.Ferry;
using UavAgent.Mavlink;
using UavAgent.Operations;
using UavAgent.Origin;
using UavAgent.Peering;
using UavAgent.Storage;
using UavAgent.Web;
using UavAgent.Web.Admin;
using UavAgent.Web.People;

namespace UavAgent.Hosting;

/// <summary>
/// Where a running node can be reached, as written to <c>addresses.json</c> in its data folder. Null where it cannot.
/// </summary>
internal sealed record AgentAddresses(string? Portal, string Admin, string? Peers);

/// <summary>
/// One running node: this is where the parts are wired together. They stop in the reverse of the order in which they started,
/// so the ports close first, the last snapshot follows, and the store goes last.
/// </summary>
internal sealed class Agent : IAsyncDisposable
{
    private static readonly IPEndPoint UsualAdmin = new(IPAddress.Loopback, 8081);

    private readonly AgentOptions _options;
    private readonly ILoggerFactory _logs;
    private readonly TimeProvider _time;
    private readonly Stack<Func<ValueTask>> _stops = new();
    private readonly TaskCompletionSource _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private Agent(AgentOptions options, ILoggerFactory logs, TimeProvider time) =>
        (_options, _logs, _time) = (options, logs, time);

    public AgentAddresses Addresses { get; private set; } = new(null, "", null);

    /// <summary>
    /// Faults if a part fails in a way that it cannot recover from. The process should then exit, and be restarted.
    /// </summary>
    public Task Failure => _failure.Task;

    /// <exception cref="RunFailedException">The data folder or a port cannot be had.</exception>
    public static async Task<Agent> StartAsync(
        AgentOptions options, ILoggerFactory logs, TimeProvider time, Watchdog? watchdog = null)
    {
        var agent = new Agent(options, logs, time);
        try
        {
            await agent.StartPartsAsync(watchdog);
            return agent;
        }
        catch
        {
            await agent.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        while (_stops.TryPop(out var stop))
        {
            try
            {
                await stop();
            }
            catch (OperationCanceledException)
            {
                // The node's thread has failed, and cannot be asked for a last snapshot.
            }
        }
    }

    private async Task StartPartsAsync(Watchdog? watchdog)
    {
        var store = Own(NodeStore.Open(_options.DataFolder, _options.Store, _logs.CreateLogger("store")));
        var flight = _options.Flight.Source is { } source
            ? new FlightLink(source, _options.Flight.Link, _time, _logs.CreateLogger("mavlink"))
            : null;
        var parts = new NodeParts(_options, store, flight, _time, _logs.CreateLogger("agent"));
        var origin = _options is { Role: NodeRole.Anchor, Origin: { } address }
            ? Own(new OriginClient(
                address, new OriginOptions { TrustedKey = _options.Security.CatalogKey, StallTimeout = _options.UplinkStall }))
            : null;
        NodeHost host = _options.Role == NodeRole.Anchor ? new AnchorHost(parts, origin) : new FerryHost(parts);
        Run(parts.Journal.RunAsync);
        var status = new StatusSource(host, StartNode(host));
        if (watchdog is not null)
        {
            Run(stop => watchdog.RunAsync(host.Loop, stop));
        }

        if (flight is not null)
        {
            Run(flight.RunAsync);
            Run(new GroundReporter(status, flight, _time).RunAsync);
        }

        var fleet = StartOperations(host, status);
        var (portal, peers) = host is AnchorHost anchor ? await StartAnchorAsync(anchor, origin) : StartFerry((FerryHost)host);
        var admin = await StartAdminAsync(status, fleet, flight, host as AnchorHost);
        Announce(parts, new AgentAddresses(portal, admin.Url, peers));
    }

    private Checkpoints StartNode(NodeHost host)
    {
        var checkpoints = new Checkpoints(host);
        host.Start();
        Run(host.Loop.RunAsync);
        _stops.Push(async () =>
        {
            await await host.Loop.AskAsync(host.StopFetches);
            await checkpoints.SaveAsync(always: true);
        });
        Run(checkpoints.RunAsync);
        return checkpoints;
    }

    private NodeObserver StartOperations(NodeHost host, StatusSource status)
    {
        var observer = new NodeObserver(host, status);
        Run(observer.RunAsync);
        Run(new FlightRecorder(host.Parts.Journal, () => host.Parts.Flight?.State, _time).RunAsync);
        if (_options.Telemetry is { } telemetry)
        {
            Run(new TelemetryReporter(host, observer, status, telemetry).RunAsync);
        }

        return observer;
    }

    private async Task<(string? Portal, string? Peers)> StartAnchorAsync(AnchorHost host, OriginClient? origin)
    {
        if (origin is not null)
        {
            Run(new CatalogRefresher(host, origin).RunAsync);
        }

        Run(host.Training.RunAsync);
        var (peers, bodies) = (host.Peers, host.Parts.Store.Bodies);
        host.Listener = _options.Fleet is null ? null
            : _options.Peers.Broker is { } broker ? OwnAsync(PeerListener.StartExternal(peers.Options, bodies, peers, broker))
            : OwnAsync(await PeerListener.StartAsync(peers.Options, bodies, peers, _options.Peers.Listen));
        foreach (var caller in NeighbourCaller.For(host))
        {
            Run(caller.RunAsync);
        }

        var portal = OwnAsync(await WebPort.StartAsync(
            "listen",
            _options.Listen,
            _logs,
            kestrel => PublicSite.ConfigureKestrel(kestrel, _options.Portal),
            app => PublicSite.Map(host.Audience.Clients.Watch(app), host.Desk, _options.Portal, _time)));
        return (portal.Url, host.Listener?.EndPoint?.ToString());
    }

    private (string? Portal, string? Peers) StartFerry(FerryHost host)
    {
        Run(new AnchorCaller(host).RunAsync);
        return (null, null);
    }

    private async Task<WebPort> StartAdminAsync(StatusSource status, IFleetSource fleet, FlightLink? flight, AnchorHost? anchor)
    {
        try
        {
            return await StartOnAsync(_options.Admin ?? UsualAdmin);
        }
        catch (RunFailedException) when (_options.Admin is null)
        {
            return await StartOnAsync(new IPEndPoint(IPAddress.Loopback, 0));
        }

        async Task<WebPort> StartOnAsync(IPEndPoint endPoint) => OwnAsync(await WebPort.StartAsync(
            "admin", endPoint, _logs, AdminSite.ConfigureKestrel, app =>
            {
                AdminSite.Map(app, fleet, _options.AdminToken, status);
                PreflightRoute.Map(app, flight, _time);
                if (anchor is not null)
                {
                    PositionsRoute.Map(app, anchor.Audience.TakeSurveyAsync);
                }
            }));
    }

    private void Announce(NodeParts parts, AgentAddresses addresses)
    {
        Addresses = addresses;
        parts.Logger.Started(_options.Role, _options.Name, _options.Capacity, _options.DataFolder);
        (string, string?)[] ports =
            [("Portal", addresses.Portal), ("Operator page", addresses.Admin), ("Broker", addresses.Peers)];
        foreach (var (what, address) in ports)
        {
            if (address is not null)
            {
                parts.Logger.Listening(what, address);
            }
        }

        try
        {
            var path = Path.Combine(_options.DataFolder, "addresses.json");
            File.WriteAllBytes(path + ".new", JsonSerializer.SerializeToUtf8Bytes(addresses, JsonSerializerOptions.Web));
            File.Move(path + ".new", path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            parts.Logger.Problem("addresses.json", error.Message);
        }
    }

    /// <summary>Runs a part in the background until the agent stops.</summary>
    private void Run(Func<CancellationToken, Task> part)
    {
        var stop = Own(new CancellationTokenSource());
        var running = Task.Run(() => part(stop.Token)).ContinueWith(
            ended => _ = ended.Exception is { } error && _failure.TrySetException(error.InnerExceptions), TaskScheduler.Default);
        _stops.Push(async () =>
        {
            await stop.CancelAsync();
            await running;
        });
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        _stops.Push(() =>
        {
            part.Dispose();
            return ValueTask.CompletedTask;
        });
        return part;
    }

    private T OwnAsync<T>(T part)
        where T : IAsyncDisposable
    {
        _stops.Push(part.DisposeAsync);
        return part;
    }
}
