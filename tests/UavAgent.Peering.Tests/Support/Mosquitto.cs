using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using UavAgent.Peering.Security;

namespace UavAgent.Peering.Tests.Support;

/// <summary>Debian's Mosquitto on a loopback port.</summary>
internal sealed class Mosquitto : IAsyncDisposable
{
    private readonly string _program = Needs.Program("mosquitto");
    private Process _process;

    public TempFolder Folder { get; } = new();

    public int Port { get; } = Loopback.FreePort();

    public string Address => $"127.0.0.1:{Port}";

    /// <summary>Runs the files of firmware-config/mosquitto, with only their port and folder changed.</summary>
    public static Task<Mosquitto> StartShippedAsync(FleetAuthority fleet, IssuedCertificate own = null)
    {
        var broker = new Mosquitto();
        var shipped = Path.Combine(Needs.RepositoryRoot, "firmware-config", "mosquitto");
        own ??= fleet.IssueBroker("broker");
        broker.Folder.Write("ca.crt", fleet.CertificatePem);
        broker.Folder.Write("broker.crt", own.CertificatePem);
        broker.Folder.Write("broker.key", own.KeyPem);
        File.Copy(Path.Combine(shipped, "acl"), broker.Folder["acl"]);
        var settings = File.ReadAllText(Path.Combine(shipped, "mosquitto.conf"));
        Assert.Contains("\nlistener 8883\n", settings, StringComparison.Ordinal);
        return broker.StartAsync(settings
            .Replace("\nlistener 8883\n", $"\nlistener {broker.Port} 127.0.0.1\n", StringComparison.Ordinal)
            .Replace("/etc/mosquitto/uav-agent", broker.Folder.Path, StringComparison.Ordinal));
    }

    public static Task<Mosquitto> StartOpenAsync()
    {
        var broker = new Mosquitto();
        return broker.StartAsync($"listener {broker.Port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true");
    }

    public async Task<Mosquitto> StartAsync(string settings)
    {
        // Started by root, Mosquitto would become a user who cannot read the test's folder.
        Folder.Write("mosquitto.conf", $"{settings}\nuser {Environment.UserName}\n");
        await RestartAsync();
        return this;
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        _process = Process.Start(
            new ProcessStartInfo(_program, ["-c", Folder["mosquitto.conf"]]) { RedirectStandardError = true });
        var log = "";
        while (!log.EndsWith(" running", StringComparison.Ordinal))
        {
            var line = await _process.StandardError.ReadLineAsync().WaitAsync(Eventually.Limit);
            Assert.True(line is not null, $"Mosquitto did not start:{log}");
            log += $"\n{line}";
        }

        _ = _process.StandardError.ReadToEndAsync();
    }

    public async Task StopAsync()
    {
        if (_process is not null)
        {
            _process.Kill();
            await _process.WaitForExitAsync();
            _process.Dispose();
            _process = null;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Folder.Dispose();
    }
}
