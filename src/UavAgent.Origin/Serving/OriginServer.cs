using System.Buffers;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace UavAgent.Origin;

/// <summary>
/// Serves an origin folder on loopback, for simulated flights and tests. In the field any web server does this job.
/// </summary>
internal sealed class OriginServer : IAsyncDisposable
{
    private readonly HttpMessageInvoker _folder;
    private readonly WebApplication _app;
    private volatile bool _down;
    private long _bytesSent;
    private long _requests;

    private OriginServer(string folder, int port)
    {
        _folder = new HttpMessageInvoker(new FolderHandler(folder));
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, port));
        builder.Services.AddSingleton<IHostLifetime, OwnersLifetime>();
        _app = builder.Build();
        _app.Run(ServeAsync);
    }

    public Uri Url => new(_app.Urls.Single());

    /// <summary>While set, every connection is cut, those in mid-transfer too.</summary>
    public bool Down
    {
        get => _down;
        set => _down = value;
    }

    /// <summary>Bytes of catalogs and bodies, without headers.</summary>
    public long BytesSent => Interlocked.Read(ref _bytesSent);

    public long Requests => Interlocked.Read(ref _requests);

    /// <param name="port">0 takes any free port.</param>
    public static async Task<OriginServer> StartAsync(string folder, int port = 0, CancellationToken cancellation = default)
    {
        var server = new OriginServer(folder, port);
        try
        {
            await server._app.StartAsync(cancellation);
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        // Disposing without stopping first cuts transfers instead of waiting for them.
        await _app.DisposeAsync();
        _folder.Dispose();
    }

    private async Task ServeAsync(HttpContext http)
    {
        if (Down)
        {
            http.Abort();
            return;
        }

        Interlocked.Increment(ref _requests);
        using var request = new HttpRequestMessage(
            HttpMethod.Get, new Uri(FolderHandler.Root, $".{http.Request.Path.ToUriComponent()}"));
        request.Headers.TryAddWithoutValidation("Range", (IEnumerable<string?>)http.Request.Headers.Range);
        request.Headers.TryAddWithoutValidation("If-None-Match", (IEnumerable<string?>)http.Request.Headers.IfNoneMatch);
        using var response = await _folder.SendAsync(request, http.RequestAborted);
        http.Response.StatusCode = (int)response.StatusCode;
        http.Response.Headers.ETag = response.Headers.ETag?.ToString();
        if (response.IsSuccessStatusCode)
        {
            http.Response.Headers.ContentRange = response.Content.Headers.ContentRange?.ToString();
            http.Response.ContentLength = response.Content.Headers.ContentLength;
            var length = HttpMethods.IsHead(http.Request.Method) ? 0 : http.Response.ContentLength ?? 0;
            await SendAsync(await response.Content.ReadAsStreamAsync(http.RequestAborted), length, http);
        }
    }

    private async Task SendAsync(Stream body, long length, HttpContext http)
    {
        using var block = MemoryPool<byte>.Shared.Rent(64 << 10);
        while (length > 0)
        {
            var read = await body.ReadAsync(block.Memory[..(int)Math.Min(length, block.Memory.Length)], http.RequestAborted);
            if (Down || read == 0)
            {
                http.Abort();
                return;
            }

            length -= read;
            Interlocked.Add(ref _bytesSent, read);
            await http.Response.Body.WriteAsync(block.Memory[..read], http.RequestAborted);
        }
    }

    /// <summary>The default lifetime would take Ctrl-C and SIGTERM away from the program that owns this server.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
