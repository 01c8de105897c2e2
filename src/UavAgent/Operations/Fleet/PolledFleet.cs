using System.Collections.Concurrent;
using System.Net.Http.Json;
using System.Text.Json;
using UavAgent.Web.Admin;

namespace UavAgent.Operations;

/// <summary>A fleet whose admin ports can all be reached, as in <c>sitl</c>: it asks each agent for its view.</summary>
internal sealed class PolledFleet(TimeProvider time) : IFleetSource, IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Uri> _agents = new();
    private readonly FleetBoard _board = new(plan: null, time);
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Patience };

    /// <summary>Adds an agent, or replaces the address of one that was restarted.</summary>
    public void Follow(string node, Uri admin) => _agents[node] = admin;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            await Task.WhenAll(_agents.Keys.Select(async node =>
            {
                if (await AskAsync<FleetView>(node, "/api/fleet", cancellation) is { } view && view.Self == node)
                {
                    _board.Post(node, view, TimeSpan.Zero, silentAfter: 2 * Patience);
                }
            }));
        }
    }

    public ValueTask<FleetView> ReadFleetAsync(CancellationToken cancellation) => new(_board.Read());

    public ValueTask<Inventory?> ReadInventoryAsync(InventoryQuery query, CancellationToken cancellation) => new(
        AskAsync<Inventory>(
            query.Node, $"/api/inventory?q={Uri.EscapeDataString(query.Search)}&offset={query.Offset}", cancellation));

    public void Dispose() => _http.Dispose();

    /// <returns>Null if the agent does not answer. The board shows that as silence.</returns>
    private async Task<T?> AskAsync<T>(string node, string path, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return _agents.TryGetValue(node, out var admin)
                ? await _http.GetFromJsonAsync<T>(new Uri(admin, path), AdminSite.Json, cancellation)
                : null;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or JsonException or OperationCanceledException)
        {
            return null;
        }
    }
}
