using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests.Operations;

/// <summary>A command that serves a page of the whole fleet, and prints its address.</summary>
internal sealed class PageProcess(params string[] arguments) : IDisposable
{
    private readonly Process _process = Process.Start(AgentProcess.StartInfo(arguments));
    private readonly HttpClient _page = new(new SocketsHttpHandler { UseProxy = false });

    public Task<string> Rest { get; private set; }

    public Process Process => _process;

    public async Task FindPageAsync(StreamReader stream, string label)
    {
        while (await stream.ReadLineAsync().WaitAsync(Eventually.Limit) is { } line)
        {
            if (line.Split(label) is [_, var address])
            {
                (_page.BaseAddress, Rest) = (new Uri(address), stream.ReadToEndAsync());
                return;
            }
        }

        Assert.Fail($"No page was announced. {await _process.StandardError.ReadToEndAsync()}");
    }

    public async Task<JsonNode> UntilAsync(Func<JsonNode, bool> condition)
    {
        JsonNode fleet = null;
        await Eventually.True(async () => condition(fleet = await _page.GetFromJsonAsync<JsonNode>("/api/fleet")));
        return fleet;
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
        _page.Dispose();
    }
}
