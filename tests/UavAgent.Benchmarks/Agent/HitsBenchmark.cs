using System.Diagnostics;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace UavAgent.Benchmarks.Agent;

internal sealed class HitsBenchmark : IBenchmark
{
    private const int Rounds = 9, Seconds = 1, WarmUpSeconds = 10;

    public string Name => "hits";

    public string Summary =>
        $"cache hits under wrk, against nginx with 2 workers and sendfile; the median of {Rounds} alternating rounds";

    public async Task RunAsync(TextWriter output)
    {
        await using var origin = new BenchOrigin();
        Directory.CreateDirectory(origin.Folder["www"]);
        File.Copy(origin.AddFile("small", 16_000), origin.Folder["www/small"]);
        File.Copy(origin.AddFile("large", 10_000_000), origin.Folder["www/large"]);
        using var anchor = await origin.StartAnchorAsync();
        await Task.WhenAll(anchor.GetAsync("small"), anchor.GetAsync("large"));
        await using var bare = await StartBareKestrelAsync(File.ReadAllBytes(origin.Folder["www/small"]));
        var agent = anchor.Portal.BaseAddress;
        var port = Loopback.FreePort();
        using var nginx = StartNginx(origin.Folder, port);
        try
        {
            await CompareAsync("16 KB", agent, "small", connections: 64, "target >= 1.0x");
            await CompareAsync("16 KB, Kestrel", new Uri(bare.Urls.Single()), "small", connections: 64, "with no agent");
            await CompareAsync("10 MB", agent, "large", connections: 8, "target >= 1.0x");
            await CompareAsync("1 MB ranges", agent, "large", connections: 16, "target >= 0.8x", "Range: bytes=4000000-4999999");
        }
        finally
        {
            nginx.Kill(entireProcessTree: true);
        }

        async Task CompareAsync(string what, Uri server, string id, int connections, string note, string header = null)
        {
            var url = new Uri(server, $"/content/{id}");
            await Wrk.RunAsync(url, connections, WarmUpSeconds, header);
            List<(double Ours, double Theirs)> rounds = [];
            while (rounds.Count < Rounds)
            {
                var ours = await Wrk.RunAsync(url, connections, Seconds, header);
                var theirs = await Wrk.RunAsync(new Uri($"http://127.0.0.1:{port}/{id}"), connections, Seconds, header);
                rounds.Add((ours.PerSecond, theirs.PerSecond));
            }

            var ratios = rounds.Select(round => round.Ours / round.Theirs).ToList();
            var nginxRate = rounds.Select(round => round.Theirs).Median();
            output.WriteLine(
                $"{what,-16}{ratios.Median():0.00}x  ({ratios.Min():0.00} to {ratios.Max():0.00})  "
                + $"{note}  nginx {nginxRate:0}/s");
        }
    }

    /// <summary>Kestrel with no work behind it: it answers every request with one array.</summary>
    private static async Task<WebApplication> StartBareKestrelAsync(byte[] body)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.Run(context =>
        {
            context.Response.ContentLength = body.Length;
            return context.Response.Body.WriteAsync(body).AsTask();
        });
        await app.StartAsync();
        return app;
    }

    private static Process StartNginx(TempFolder folder, int port)
    {
        var temporary = string.Concat(
            ((string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]).Select(kind => $"{kind}_temp_path tmp; "));
        var config = folder.Write("nginx.conf", $$"""
            {{(Environment.IsPrivilegedProcess ? "user root;" : "")}} daemon off; worker_processes 2; pid nginx.pid; events { }
            http {
              access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000; {{temporary}}
              server { listen 127.0.0.1:{{port}}; root www; }
            }
            """);
        return Process.Start(Needs.Program("nginx"), ["-p", folder.Path, "-e", "stderr", "-c", config]);
    }
}
