using System.Text.Json.Nodes;
using UavAgent.Origin;

namespace UavAgent.EndToEnd.Tests.Support;

/// <summary>
/// Anchors "a" and "b" and two ferries, run from the bundles of <c>fleet init</c> with every address on loopback.
/// </summary>
internal sealed class SecuredFleet : IDisposable
{
    private const string Nowhere = "127.0.0.1:1";

    private readonly List<AgentProcess> _agents = [];
    private readonly List<string> _printed = [];

    private SecuredFleet()
    {
    }

    public TempFolder Folder { get; } = new();

    public string Catalog => Folder["origin/catalog.json"];

    public static async Task<SecuredFleet> InitAsync()
    {
        var fleet = new SecuredFleet();
        var sites = fleet.Folder.Write("sites.csv", "name,latitude,longitude\na,-35.36,149.16\nb,-35.38,149.16\n");
        await fleet.ChangeAsync("init", sites, "--ferries", "2", "--origin", fleet.Folder["origin"]);
        return fleet;
    }

    public async Task ChangeAsync(params string[] arguments)
    {
        var (status, output, errors) = await AgentProcess.RunAsync(["fleet", .. arguments, "--out", Folder["fleet"]]);
        Assert.True(status == 0, errors);
        _printed.Add(output + errors);
    }

    /// <returns>The catalog's version.</returns>
    public async Task<long> PublishAsync(string alert)
    {
        Folder.Write("library/alert.txt", alert);
        var request = new BuildRequest(Folder["library"], Folder["origin"]) { KeyFile = Folder["fleet/authority/catalog.key"] };
        return (await CatalogBuilder.BuildAsync(request)).Catalog.Stamp.Version;
    }

    /// <param name="bundle">A node's name, or a folder.</param>
    /// <param name="near">The one anchor in reach, and what it is called.</param>
    public async Task<AgentProcess> StartAsync(
        string bundle, (string Name, AgentProcess Agent)? near = null, Action<JsonObject> change = null)
    {
        var source = Path.Combine(Folder["fleet/nodes"], bundle);
        var config = JsonNode.Parse(File.ReadAllText(Path.Combine(source, "agent.json"))).AsObject();
        var folder = Directory.CreateDirectory(Folder[$"running/{config["name"]}"]).FullName;
        foreach (var file in Directory.EnumerateFiles(source))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)), overwrite: true);
        }

        var addresses = new JsonObject { ["a"] = Nowhere, ["b"] = Nowhere, [near?.Name ?? "a"] = near?.Agent.Peers ?? Nowhere };
        (config["listen"], config["mavlink"], config["peers"]) = (null, "none", new JsonObject { ["addresses"] = addresses });
        (config["catalogRefreshSeconds"], config["logLevel"]) = (0.2, "trace");
        change?.Invoke(config);
        _agents.Add(await AgentProcess.StartAsync(folder, config));
        return _agents[^1];
    }

    /// <summary>No line of any key, in anything that a command or an agent has written for people.</summary>
    public void AssertNoKeyWasShown()
    {
        var shown = string.Concat(_printed.Concat(_agents.Select(agent => agent.Log)));
        var lines =
            Directory.EnumerateFiles(Folder["fleet"], "*.key", SearchOption.AllDirectories).SelectMany(File.ReadLines).ToList();
        Assert.Contains("is running", shown);
        Assert.NotEmpty(lines);
        Assert.DoesNotContain(lines, line => shown.Contains(line, StringComparison.Ordinal));
    }

    public void Dispose()
    {
        _agents.ForEach(agent => agent.Dispose());
        Folder.Dispose();
    }
}
