using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace UavAgent.EndToEnd.Tests.Support;

/// <summary>A real <c>uav-agent run</c>, on loopback ports of its own choosing. It dies with the test process.</summary>
internal sealed class AgentProcess : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _log = new();

    private AgentProcess(string configFile)
    {
        _process = Process.Start(StartInfo("run", "--config", configFile));
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.BeginErrorReadLine();
    }

    public HttpClient Portal { get; } = NewClient();

    public HttpClient Admin { get; } = NewClient();

    /// <summary>HOST:PORT of the embedded broker.</summary>
    public string Peers { get; private set; }

    public int Id => _process.Id;

    public string Log => string.Join('\n', _log);

    public static ProcessStartInfo StartInfo(params string[] arguments) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "uav-agent.dll"), .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    /// <summary>Runs any command to its end.</summary>
    public static async Task<(int Status, string Output, string Errors)> RunAsync(params string[] arguments)
    {
        using var process = Process.Start(StartInfo(arguments));
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().WaitAsync(3 * Eventually.Limit);
            return (process.ExitCode, await output, await errors);
        }
        finally
        {
            process.Kill();
        }
    }

    /// <summary>Starts a node whose files are in <paramref name="folder"/>, and waits until its ports are open.</summary>
    public static async Task<AgentProcess> StartAsync(string folder, JsonObject config)
    {
        var (file, addresses) = (Path.Combine(folder, "agent.json"), Path.Combine(folder, "data", "addresses.json"));
        config = (JsonObject)config.DeepClone();
        (config["data"], config["stopWithStdin"]) = ("data", true);
        config["listen"] ??= "127.0.0.1:0";
        config["admin"] ??= "127.0.0.1:0";
        (config["peers"] ??= new JsonObject())["listen"] ??= "127.0.0.1:0";
        Directory.CreateDirectory(Path.Combine(folder, "data"));
        File.WriteAllText(file, config.ToJsonString());
        File.Delete(addresses);

        var agent = new AgentProcess(file);
        await Eventually.True(() => File.Exists(addresses) || agent._process.HasExited);
        Assert.True(File.Exists(addresses), agent.Log);
        var found = JsonNode.Parse(File.ReadAllText(addresses));
        agent.Portal.BaseAddress = (string)found["portal"] is { } portal ? new Uri(portal) : null;
        agent.Admin.BaseAddress = new Uri((string)found["admin"]);
        agent.Peers = (string)found["peers"];
        return agent;
    }

    public async Task<AgentProcess> ServingAsync()
    {
        await Eventually.True(async () => (await Admin.GetAsync("/healthz")).StatusCode == HttpStatusCode.OK);
        return this;
    }

    public Task<JsonNode> StatusAsync() => Admin.GetFromJsonAsync<JsonNode>("/api/status");

    public async Task UntilAsync(Func<JsonNode, bool> condition)
    {
        JsonNode status = null;
        try
        {
            await Eventually.True(async () => condition(status = await StatusAsync()));
        }
        catch (Exception error)
        {
            Assert.Fail($"{error.Message}\n{status}\n{Log}");
        }
    }

    /// <summary>Gets an item as curl would, waiting on a miss.</summary>
    public async Task<(byte[] Body, string CacheStatus)> GetAsync(string id, double? tad = null)
    {
        using var response = await Portal.GetAsync(PathOf(id, tad));
        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        return (await response.Content.ReadAsByteArrayAsync(), response.Headers.GetValues("Cache-Status").Single());
    }

    /// <summary>Asks for a missing item without waiting, and returns the address to poll.</summary>
    public async Task<Uri> AskAsync(string id, double tad)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, PathOf(id, tad))
        {
            Headers = { { "Prefer", "respond-async" } }
        };
        using var response = await Portal.SendAsync(request);
        Assert.Equal(HttpStatusCode.Accepted, response.StatusCode);
        return response.Headers.Location;
    }

    public async Task<(byte[] Body, string CacheStatus)> CollectAsync(Uri location)
    {
        HttpResponseMessage response = null;
        await Eventually.True(async () => (response = await Portal.GetAsync(location)).StatusCode != HttpStatusCode.Accepted);
        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        return (await response.Content.ReadAsByteArrayAsync(), response.Headers.GetValues("Cache-Status").Single());
    }

    /// <summary>An orderly stop.</summary>
    public async Task<int> StopAsync()
    {
        _process.StandardInput.Close();
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit);
        return _process.ExitCode;
    }

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        Portal.Dispose();
        Admin.Dispose();
    }

    private static string PathOf(string id, double? tad) =>
        $"/content/{string.Join('/', id.Split('/').Select(Uri.EscapeDataString))}{(tad is null ? "" : $"?tad={tad}")}";

    private static HttpClient NewClient() => new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Eventually.Limit };
}
