using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using UavAgent.Core;

namespace UavAgent.Hosting;

/// <summary>
/// One Kestrel server. The public and admin ports each have their own, so that no route can leak from one to the other.
/// </summary>
internal sealed class WebPort : IAsyncDisposable
{
    /// <summary>Waiting requests outlive the agent, so their connections are not waited for.</summary>
    private static readonly TimeSpan TimeToFinish = TimeSpan.FromSeconds(1);

    private readonly WebApplication _app;

    private WebPort(WebApplication app) => _app = app;

    /// <summary>An address that opens from this machine, even if the port listens on all interfaces.</summary>
    public string Url => _app.Urls.Single()
        .Replace("//0.0.0.0:", "//127.0.0.1:", StringComparison.Ordinal).Replace("//[::]:", "//[::1]:", StringComparison.Ordinal);

    /// <param name="key">The setting that names the endpoint, for the error.</param>
    /// <exception cref="RunFailedException">The endpoint cannot be bound.</exception>
    public static async Task<WebPort> StartAsync(
        string key, IPEndPoint endPoint, ILoggerFactory logs, Action<KestrelServerOptions> configure, Action<WebApplication> map)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton(logs).AddSingleton<IHostLifetime, BorrowedLifetime>().AddRoutingCore();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            configure(kestrel);
            kestrel.Listen(endPoint);
        });
        var app = builder.Build();
        map(app);
        try
        {
            await app.StartAsync();
            return new WebPort(app);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw new RunFailedException(
                $"{key}: Cannot listen on {endPoint}: {error.GetBaseException().Message}. "
                + $"Stop what uses it, or choose another with --{key}.",
                error);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeToFinish);
        await _app.StopAsync(patience.Token);
        await _app.DisposeAsync();
    }

    /// <summary>Signals belong to the agent's own host, which stops this one in turn.</summary>
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
