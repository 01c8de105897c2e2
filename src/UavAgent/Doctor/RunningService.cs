using System.Net.Http.Json;
using System.Text.Json;
using UavAgent.Hosting;
using UavAgent.Web.Admin;

namespace UavAgent.Doctor;

/// <summary>The agent that holds a data folder. The check asks it, instead of competing with it for its ports.</summary>
internal sealed class RunningService(AgentAddresses? addresses, AdminToken? token) : IDisposable
{
    private readonly HttpClient _http = NewClient(token);

    /// <summary>Null while it is starting.</summary>
    public AgentAddresses? Addresses => addresses;

    /// <returns>Null if no agent holds the folder. Its addresses alone prove nothing, since they outlive it.</returns>
    public static RunningService? Find(string dataFolder, AdminToken? token)
    {
        try
        {
            File.OpenHandle(Path.Combine(dataFolder, "store.lock")).Dispose();
            return null;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException)
        {
            return null;
        }
        catch (IOException)
        {
            return new RunningService(ReadAddresses(Path.Combine(dataFolder, "addresses.json")), token);
        }
    }

    /// <returns>Null if it does not answer.</returns>
    public async Task<T?> AskAsync<T>(string route, CancellationToken cancellation)
        where T : class
    {
        try
        {
            return Uri.TryCreate(addresses?.Admin + route, UriKind.Absolute, out var url) && !url.IsFile
                ? await _http.GetFromJsonAsync<T>(url, VehicleFacts.Json, cancellation)
                : null;
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return null;
        }
    }

    public void Dispose() => _http.Dispose();

    private static HttpClient NewClient(AdminToken? token)
    {
        var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(60) };
        token?.AddTo(client);
        return client;
    }

    private static AgentAddresses? ReadAddresses(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<AgentAddresses>(File.ReadAllBytes(path), JsonSerializerOptions.Web);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}

/// <summary>The part of <c>/api/status</c> that the check reads.</summary>
internal sealed record ServiceStatus(string Name, string Version, IReadOnlyList<string> Problems);
