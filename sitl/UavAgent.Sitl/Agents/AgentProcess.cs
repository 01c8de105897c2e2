using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using UavAgent.Core;
using UavAgent.Fleet.Bundles;

namespace UavAgent.Sitl.Agents;

/// <summary>What an agent writes once it is listening.</summary>
internal sealed record AgentAddresses(Uri? Portal, Uri? Admin, string? Peers)
{
    public IPEndPoint? PeerEndPoint => Peers is null ? null : IPEndPoint.Parse(Peers);
}

/// <summary>The part of <c>/api/status</c> that the harness reports.</summary>
internal sealed record AgentStatus(string Policy = "", long CatalogVersion = 0, long Contacts = 0, long FederationRounds = 0)
{
    public IReadOnlyList<ClusterMember> Cluster { get; init; } = [];

    public bool CacheDuty { get; init; } = true;

    public long RelayedRequests { get; init; }

    public long WantsAnswered { get; init; }

    public int HomeItems { get; init; }

    public int PinnedItems { get; init; }
}

internal sealed record ClusterMember(string Name, int Hops);

/// <summary>
/// One <c>uav-agent run</c>, through any number of restarts. The agent stops when its standard input closes, which the system
/// sees to however the harness ends. Call one method at a time; the properties may be read from anywhere.
/// </summary>
internal sealed class AgentProcess(string name, string folder, AgentProgram program, HttpClient http) : IDisposable
{
    private const int BadInputStatus = 2;
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(15);

    private ChildProcess? _process;

    /// <summary>Null until it listens, and after it has been stopped.</summary>
    public AgentAddresses? Addresses { get; private set; }

    /// <summary>The latest answer. The agent carries its counts across restarts.</summary>
    public AgentStatus? Status { get; private set; }

    public bool IsRunning => _process is not null;

    public string DataFolder => Path.Combine(folder, "data");

    private string ConfigPath => Path.Combine(folder, "config.json");

    private string AddressesPath => Path.Combine(DataFolder, "addresses.json");

    /// <summary>Lays settings over those of the bundle that is in the folder.</summary>
    public void Configure(JsonObject changes)
    {
        var config = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, BundleFiles.Config)))!;
        foreach (var (key, value) in changes)
        {
            config[key] = value?.DeepClone();
        }

        Directory.CreateDirectory(DataFolder);
        File.WriteAllText(ConfigPath, config.ToJsonString(SitlJson.Options));
    }

    public void Start()
    {
        if (_process is null)
        {
            File.Delete(AddressesPath);
            _process = new ChildProcess(program.Run(ConfigPath), Path.Combine(folder, "agent.log"));
        }
    }

    /// <summary>Checks that it is alive, and refreshes its addresses and status if it answers.</summary>
    /// <exception cref="RunFailedException">It has exited, unasked.</exception>
    /// <exception cref="BadInputException">It refused its configuration, which came from the scenario.</exception>
    public async Task PollAsync(CancellationToken cancellation)
    {
        if (_process is { HasExited: true })
        {
            // Ctrl+C reaches the agents a moment before it reaches us.
            await Task.Delay(TimeSpan.FromMilliseconds(200), cancellation);
            var story = $"Agent {name} {_process.Obituary()}";
            throw _process.ExitCode == BadInputStatus ? new BadInputException(story) : new RunFailedException(story);
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeToAnswer);
        try
        {
            if (IsRunning && Addresses is null && File.Exists(AddressesPath))
            {
                var written = await File.ReadAllTextAsync(AddressesPath, cancellation);
                Addresses = JsonSerializer.Deserialize<AgentAddresses>(written, SitlJson.Options);
            }

            if (Addresses?.Admin is { } admin)
            {
                Status = await http.GetFromJsonAsync<AgentStatus>(new Uri(admin, "/api/status"), patience.Token);
            }
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or IOException or OperationCanceledException)
        {
            // It is starting, or busy. The next poll will tell.
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Lets it save its state, as a shutdown does.</summary>
    /// <exception cref="RunFailedException">It hung, or ended in an error.</exception>
    public async Task StopAsync()
    {
        if (_process is not { } process)
        {
            return;
        }

        Addresses = null;
        process.CloseInput();
        using var patience = new CancellationTokenSource(TimeToStop);
        await process.WaitForExitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var fault = !process.HasExited ? $"did not stop within {TimeToStop.TotalSeconds} s, and was killed."
            : process.ExitCode != 0 ? process.Obituary()
            : null;
        Kill();
        if (fault is not null)
        {
            throw new RunFailedException($"Agent {name} {fault}");
        }
    }

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        Addresses = null;
        _process?.Dispose();
        _process = null;
    }

    public void Dispose() => Kill();
}
