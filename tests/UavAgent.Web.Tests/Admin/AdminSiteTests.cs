using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using UavAgent.Core.Fleet;
using UavAgent.Input;
using UavAgent.Web.Admin;

namespace UavAgent.Web.Tests.Admin;

public sealed class AdminSiteTests : IFleetSource, IStatusSource, IAsyncDisposable
{
    private const string Secret = "0123456789abcdef:with-a-colon";

    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });
    private NodeStatus _status = Statuses.Of("north", requests: 7);
    private WebApplication _app;

    bool IStatusSource.IsServing => true;

    [Theory]
    [InlineData("/")]
    [InlineData("/operator.js")]
    [InlineData("/api/status")]
    [InlineData("/api/fleet")]
    [InlineData("/api/inventory")]
    [InlineData("/metrics")]
    public async Task Get_WithATokenSet_NeedsItAsBearerOrAsPassword(string path)
    {
        await StartAsync(new AdminToken(Secret));

        foreach (var wrong in (string[])[null, "Bearer", $"Bearer {Secret}x", Secret, "Basic ?", Basic(Secret), Basic("me:")])
        {
            using var refused = await GetAsync(path, wrong);
            Assert.Equal((HttpStatusCode.Unauthorized, "Basic"),
                (refused.StatusCode, refused.Headers.WwwAuthenticate.Single().Scheme));
        }

        foreach (var right in (string[])[$"Bearer {Secret}", $"bearer {Secret}", Basic($"pilot:{Secret}"), Basic($":{Secret}")])
        {
            Assert.Equal(HttpStatusCode.OK, (await GetAsync(path, right, host: "north.example")).StatusCode);
        }
    }

    [Fact]
    public async Task Healthz_WithATokenSet_NeedsNone()
    {
        await StartAsync(new AdminToken(Secret));

        Assert.Equal(HttpStatusCode.OK, (await GetAsync("/healthz")).StatusCode);
    }

    [Theory]
    [InlineData("localhost:9000", HttpStatusCode.OK)]
    [InlineData("127.0.0.1", HttpStatusCode.OK)]
    [InlineData("[::1]:8081", HttpStatusCode.OK)]
    [InlineData("rebound.example:8081", HttpStatusCode.Forbidden)]
    [InlineData("localhost.example", HttpStatusCode.Forbidden)]
    [InlineData("127.0.0.1.example", HttpStatusCode.Forbidden)]
    public async Task Get_WithNoToken_AnswersOnlyToLoopbackNames(string host, HttpStatusCode expected)
    {
        await StartAsync(token: null);

        Assert.Equal(expected, (await GetAsync("/api/status", host: host)).StatusCode);
    }

    [Fact]
    public async Task Metrics_FigureIsNoLongerKnown_LeavesItOut()
    {
        await StartAsync(token: null);
        _status = _status with { Vehicle = new VehicleStatus(true, null, null, null, 50), ItemsWithdrawn = 2 };
        var before = await _client.GetStringAsync("/metrics");
        _status = _status with { Vehicle = new VehicleStatus(false, null, null, null, null) };

        var after = await _client.GetStringAsync("/metrics");

        Assert.Contains("\nuav_agent_battery_ratio{node=\"north\"} 0.5\n", before);
        Assert.DoesNotContain("battery", after);
        Assert.Contains("\nuav_agent_requests_total{node=\"north\",source=\"cache\"} 7\n", after);
        Assert.Contains("\nuav_agent_items_withdrawn_total{node=\"north\"} 2\n", after);
    }

    [Theory]
    [InlineData("0.0.0.0:8081", "", "UAV_AGENT_ADMIN_TOKEN")]
    [InlineData("[::]:8081", "", "UAV_AGENT_ADMIN_TOKEN")]
    [InlineData("0.0.0.0:8081", """ "adminToken": "hunter2" """, "at least 16")]
    [InlineData("0.0.0.0:8081", """ "adminToken": "hunter2 hunter2 hunter2" """, "no spaces")]
    [InlineData("127.0.0.1:8081", """ "adminTokenFile": "absent.token" """, "absent.token")]
    public void ReadToken_MissingOrWeak_GivesTheRemedyAndNotTheSecret(string admin, string members, string remedy)
    {
        var settings = Settings.Parse($"{{{members}}}", "agent.json");

        AdminToken.Read(settings.Root, IPEndPoint.Parse(admin));

        Assert.Contains(remedy, Assert.Single(settings.Problems));
        Assert.DoesNotContain("hunter2", settings.Problems[0]);
    }

    [Fact]
    public void ReadToken_FromAFile_LeavesOutItsLineEnd()
    {
        using var folder = new TempFolder();
        folder.Write("token", $"{Secret}\r\n");
        var settings = Settings.Load(folder.Write("agent.json", """{ "adminTokenFile": "token" }"""));

        var token = AdminToken.Read(settings.Root, IPEndPoint.Parse("0.0.0.0:8081"));

        Assert.Empty(settings.Problems);
        Assert.True(token.IsIn($"Bearer {Secret}"));
    }

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await (_app?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    ValueTask<NodeStatus> IStatusSource.ReadStatusAsync(CancellationToken cancellation) => new(_status);

    ValueTask<FleetView> IFleetSource.ReadFleetAsync(CancellationToken cancellation) =>
        new(new FleetView("north", null, [new NodeView("north", NodeRole.Anchor) { Status = _status }]));

    ValueTask<Inventory> IFleetSource.ReadInventoryAsync(InventoryQuery query, CancellationToken cancellation) =>
        new(new Inventory(0, [], 0, []));

    private static string Basic(string login) => $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(login))}";

    private async Task StartAsync(AdminToken token)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Services.AddRoutingCore();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        AdminSite.Map(_app, this, token, this);
        await _app.StartAsync();
        _client.BaseAddress = new Uri(_app.Urls.Single());
    }

    private async Task<HttpResponseMessage> GetAsync(string path, string authorization = null, string host = null)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { Host = host } };
        if (authorization is not null)
        {
            request.Headers.TryAddWithoutValidation("Authorization", authorization);
        }

        return await _client.SendAsync(request);
    }
}
