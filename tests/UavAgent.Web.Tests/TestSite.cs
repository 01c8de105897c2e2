using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Web.Limits;

namespace UavAgent.Web.Tests;

/// <summary>The public routes on real Kestrel, in front of a <see cref="FakeDesk"/>.</summary>
internal sealed class TestSite : IAsyncDisposable
{
    public const string Navigation = "Accept: text/html,application/xhtml+xml,*/*;q=0.8";
    public const string Async = "Prefer: respond-async";

    private readonly WebApplication _app;
    private readonly HttpClient _client =
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false, UseCookies = false });

    private TestSite(FakeDesk desk, PortalOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            PublicSite.ConfigureKestrel(kestrel, options);
            kestrel.Listen(IPAddress.Loopback, 0);
        });
        (_app, Desk) = (builder.Build(), desk);
        PublicSite.Map(_app, desk, options, Time);
    }

    public FakeDesk Desk { get; }

    public FakeTimeProvider Time { get; } = new();

    public string Url => _app.Urls.Single();

    public static async Task<TestSite> StartAsync(PortalOptions options = null, FakeDesk desk = null)
    {
        var site = new TestSite(desk ?? new FakeDesk(), options ?? new PortalOptions());
        await site._app.StartAsync();
        return site;
    }

    /// <summary>A site on which loopback is one person's phone.</summary>
    public static Task<TestSite> StartLimitedAsync(LimitOptions limits = null) =>
        StartAsync(new PortalOptions { Limits = (limits ?? new LimitOptions()) with { Exempt = [] } });

    public Task<Answer> GetAsync(string target, params string[] headers) => SendAsync(HttpMethod.Get, target, null, headers);

    public Task<Answer> PostAsync(string target, string form, params string[] headers) =>
        SendAsync(
            HttpMethod.Post,
            target,
            new StringContent(form, null, "application/x-www-form-urlencoded"),
            [Navigation, .. headers]);

    /// <summary>Sends the target exactly as it is written.</summary>
    public async Task<Answer> SendAsync(HttpMethod method, string target, HttpContent content = null, params string[] headers)
    {
        var url = new Uri(Url + target, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        using var request = new HttpRequestMessage(method, url) { Content = content };
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        using var response = await _client.SendAsync(request);
        var received = response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .ToDictionary(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
        return new Answer((int)response.StatusCode, received, await response.Content.ReadAsByteArrayAsync());
    }

    public async Task<TcpClient> ConnectAsync()
    {
        var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, new Uri(Url).Port);
        return socket;
    }

    public Task StopAsync() => _app.StopAsync();

    public async ValueTask DisposeAsync()
    {
        _client.Dispose();
        await _app.StopAsync();
        await _app.DisposeAsync();
    }
}

internal sealed record Answer(int Status, Dictionary<string, string> Headers, byte[] Body)
{
    public string Text => System.Text.Encoding.UTF8.GetString(Body);

    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Body);

    /// <summary>The header that returns this answer's cookie.</summary>
    public string Cookie => $"Cookie: {this["Set-Cookie"].Split(';')[0]}";

    public string this[string header] => Headers.GetValueOrDefault(header);

    public string Field(string name) => Json.GetProperty(name).ToString();
}
