using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace UavAgent.Benchmarks.Agent;

/// <summary>One bounded run of wrk, on one thread, against a server on loopback.</summary>
internal static partial class Wrk
{
    public static async Task<(double PerSecond, double P99Milliseconds)> RunAsync(
        Uri url, int connections, int seconds, string header = null)
    {
        string[] arguments =
        [
            "-t1", $"-c{connections}", $"-d{seconds}s", "--latency", "--timeout", "10s",
            .. header is null ? [] : (string[])["-H", header]
        ];
        using var wrk = Process.Start(
            new ProcessStartInfo(Needs.Program("wrk"), [.. arguments, url.AbsoluteUri]) { RedirectStandardOutput = true });
        var report = await wrk.StandardOutput.ReadToEndAsync();
        await wrk.WaitForExitAsync();
        var found = Figures().Match(report);
        Assert.True(
            found.Success
            && !report.Contains("Non-2xx", StringComparison.Ordinal)
            && !report.Contains("Socket errors", StringComparison.Ordinal),
            report);
        return (Number("rate"), Number("p99") * found.Groups["unit"].Value switch { "us" => 0.001, "ms" => 1, _ => 1000 });

        double Number(string name) => double.Parse(found.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"99%\s+(?<p99>[\d.]+)(?<unit>us|ms|s).*Requests/sec:\s+(?<rate>[\d.]+)", RegexOptions.Singleline)]
    private static partial Regex Figures();
}
