using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace UavAgent.Benchmarks.Agent;

internal sealed class HitsBenchmark : IBenchmark
{
    private const int Rounds = 3, Seconds = 3;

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
        var port = Loopback.FreePort();
        using var nginx = StartNginx(origin.Folder, port);
        try
        {
            await CompareAsync("16 KB", "small", connections: 64, header: null, target: 1);
            await CompareAsync("10 MB", "large", connections: 8, header: null, target: 1);
            await CompareAsync("1 MB ranges", "large", connections: 16, header: "Range: bytes=4000000-4999999", target: 0.8);
        }
        finally
        {
            nginx.Kill(entireProcessTree: true);
        }

        async Task CompareAsync(string what, string id, int connections, string header, double target)
        {
            // The first round warms up the JIT.
            List<(double Ours, double Theirs)> rounds = [];
            while (rounds.Count <= Rounds)
            {
                var ours = await Wrk.RunAsync(new Uri(anchor.Portal.BaseAddress, $"/content/{id}"), connections, Seconds, header);
                var theirs = await Wrk.RunAsync(new Uri($"http://127.0.0.1:{port}/{id}"), connections, Seconds, header);
                rounds.Add((ours.PerSecond, theirs.PerSecond));
            }

            var ratios = rounds.Skip(1).Select(round => round.Ours / round.Theirs).ToList();
            var nginxRate = Wrk.Median(rounds.Skip(1).Select(round => round.Theirs));
            output.WriteLine(
                $"{what,-14}{Wrk.Median(ratios):0.00}x  ({ratios.Min():0.00} to {ratios.Max():0.00})  "
                + $"target >= {target:0.0}x  nginx {nginxRate:0}/s");
        }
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
