using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using UavAgent.EndToEnd.Tests.Support;

namespace UavAgent.EndToEnd.Tests;

/// <summary>A running <c>uav-agent sitl --json</c>, with a temporary folder of its own.</summary>
internal sealed class SitlRun : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _progress = new();

    public SitlRun(TempFolder folder, params string[] arguments)
    {
        Needs.That(OperatingSystem.IsLinux(), "Linux, whose /proc lists a process's children");
        var start = AgentProcess.StartInfo(["sitl", "--json", "--seconds", "300", .. arguments]);
        start.Environment["TMPDIR"] = TemporaryFolder = Directory.CreateDirectory(folder["tmp"]).FullName;
        _process = Process.Start(start);
        _process.ErrorDataReceived += (_, line) => _progress.Enqueue(line.Data);
        _process.BeginErrorReadLine();
    }

    public string TemporaryFolder { get; }

    public string Progress => string.Join('\n', _progress);

    public static bool IsAlive(int id) => Stat(id) is [not "Z", ..];

    public int[] Children() =>
    [
        .. Directory.GetDirectories("/proc").Select(Path.GetFileName).Where(name => name.All(char.IsAsciiDigit))
            .Select(name => int.Parse(name, CultureInfo.InvariantCulture))
            .Where(id => Stat(id) is [_, var parent, ..] && parent == $"{_process.Id}"),
    ];

    /// <summary>Waits for a line of progress. The run's own length is the limit.</summary>
    public async Task UntilAsync(string pattern)
    {
        while (!Regex.IsMatch(Progress, pattern, RegexOptions.Multiline))
        {
            Assert.False(_process.HasExited, $"Never saw {pattern} in:\n{Progress}");
            await Task.Delay(100);
        }
    }

    /// <summary>Asks it to stop, and returns its summary.</summary>
    public async Task<JsonNode> InterruptAsync()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {_process.Id}"]);
        var output = await _process.StandardOutput.ReadToEndAsync().WaitAsync(Eventually.Limit);
        Assert.True(await EndAsync() == 1 && output.Length > 0, Progress);
        return JsonNode.Parse(output);
    }

    public async Task<int> EndAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit);
        return _process.ExitCode;
    }

    /// <summary>SIGKILL, to the harness alone.</summary>
    public void Kill() => _process.Kill();

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    /// <summary>A process's state, its parent and so on; nothing if it is gone.</summary>
    private static string[] Stat(int id)
    {
        try
        {
            var stat = File.ReadAllText($"/proc/{id}/stat");
            return stat[(stat.LastIndexOf(')') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (IOException)
        {
            return [];
        }
    }
}
