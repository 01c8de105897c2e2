using System.Text.Json.Nodes;
using UavAgent.Origin;

namespace UavAgent.EndToEnd.Tests.Support;

/// <summary>
/// A library, its origin on loopback, and the agents of one test: anchors "a" and "b" and ferry "f", or a lone anchor.
/// </summary>
internal sealed class TestBed : IAsyncDisposable
{
    private readonly List<AgentProcess> _agents = [];
    private readonly Dictionary<string, byte[]> _bodies = [];
    private readonly Random _random = new(1);

    public TempFolder Folder { get; } = new();

    public OriginServer Origin { get; private set; }

    public byte[] this[string id] => _bodies[id];

    public TestBed Add(string id, int bytes)
    {
        var body = new byte[bytes];
        _random.NextBytes(body);
        return Add(id, body);
    }

    public TestBed Add(string id, byte[] body)
    {
        Folder.Write($"library/{id}", _bodies[id] = body);
        return this;
    }

    /// <summary>Builds the origin, or a new version of it.</summary>
    /// <param name="metadata">The text of a metadata CSV.</param>
    public async Task<TestBed> PublishAsync(string metadata = null)
    {
        await CatalogBuilder.BuildAsync(
            new BuildRequest(Folder["library"], Folder["origin"])
            {
                MetadataFile = metadata is null ? null : Folder.Write("metadata.csv", metadata)
            });
        Origin ??= await OriginServer.StartAsync(Folder["origin"]);
        return this;
    }

    /// <param name="settings">JSON members to add, or to replace at the top level.</param>
    public Task<AgentProcess> LoneAnchorAsync(string settings = "") =>
        StartAsync("lone", $$"""{ "origin": "{{Origin.Url}}", "policy": "lfu" }""", settings);

    public Task<AgentProcess> AnchorAsync(string name, string settings = "") =>
        StartAsync(
            name,
            $$"""{ "name": "{{name}}", "origin": "{{Origin.Url}}", "policy": "lfu", {{Fleet("127.0.0.1:1", "127.0.0.1:1")}} }""",
            settings);

    /// <summary>One of the anchors "a" - "b" - "c", in a line. Each calls the next, so they are started from the last.</summary>
    public Task<AgentProcess> NeighbourAsync(string name, AgentProcess next, string settings = "") => StartAsync(
        name,
        $$"""
        { "name": "{{name}}", "origin": "{{Origin.Url}}", "policy": "lfu", "security": { "insecure": true },
          "fleet": { "anchors": [
          { "name": "a", "latitude": 0, "longitude": 0, "address": "127.0.0.1:1", "neighbours": ["b"] },
          { "name": "b", "latitude": 0, "longitude": 0, "address": "{{next?.Peers ?? "127.0.0.1:1"}}", "neighbours": ["c"] },
          { "name": "c", "latitude": 0, "longitude": 0, "address": "{{next?.Peers ?? "127.0.0.1:1"}}" }] } }
        """,
        settings);

    /// <summary>Starts the ferry within reach of one anchor. Stopping it and starting it at another is its flight.</summary>
    public Task<AgentProcess> FerryAtAsync(AgentProcess anchor, string name, string settings = "") =>
        FerryAtAsync(anchor.Peers, name, settings);

    public Task<AgentProcess> FerryAtAsync(string broker, string name, string settings = "") =>
        StartAsync("f", $$"""{ "name": "f", {{Fleet(broker, broker, route: name)}} }""", settings);

    public async ValueTask DisposeAsync()
    {
        _agents.ForEach(agent => agent.Dispose());
        if (Origin is not null)
        {
            await Origin.DisposeAsync();
        }

        Folder.Dispose();
    }

    private static string Fleet(string a, string b, string route = "a") => $$"""
        "security": { "insecure": true },
        "fleet": {
          "anchors": [
            { "name": "a", "latitude": -35.36, "longitude": 149.16, "address": "{{a}}" },
            { "name": "b", "latitude": -35.38, "longitude": 149.16, "address": "{{b}}" }],
          "ferries": [{ "name": "f", "route": ["{{route}}", "{{(route == "a" ? "b" : "a")}}"] }]
        }
        """;

    private async Task<AgentProcess> StartAsync(string name, string defaults, string settings)
    {
        var config = JsonNode.Parse(defaults).AsObject();
        foreach (var (key, value) in JsonNode.Parse($"{{{settings}}}").AsObject())
        {
            config[key] = value?.DeepClone();
        }

        var agent = await AgentProcess.StartAsync(Folder[name], config);
        _agents.Add(agent);
        return agent;
    }
}
