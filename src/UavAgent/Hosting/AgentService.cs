using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using UavAgent.Configuration;

namespace UavAgent.Hosting;

/// <summary>The agent as a worker service: signals, logs, and systemd's readiness notice once the ports are open.</summary>
internal sealed class AgentService(
    AgentOptions options, ILoggerFactory logs, IHostApplicationLifetime lifetime, ISystemdNotifier? systemd = null)
    : IHostedService
{
    private Agent? _agent;

    /// <summary>Runs until a signal or <paramref name="cancellation"/>, and throws what made a part fail.</summary>
    public static async Task RunAsync(AgentOptions options, CancellationToken cancellation)
    {
        var builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        ConfigureLogs(builder.Logging, options.LogLevel);
        builder.Services.AddSystemd().AddSingleton(options).AddHostedService<AgentService>();
        using var host = builder.Build();
        await host.StartAsync(CancellationToken.None);
        await host.WaitForShutdownAsync(cancellation);
        if (host.Services.GetServices<IHostedService>().OfType<AgentService>().Single()._agent?.Failure
            is { IsFaulted: true } failure)
        {
            await failure;
        }
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        _agent = await Agent.StartAsync(options, logs, TimeProvider.System, Watchdog.IfAsked(systemd, TimeProvider.System));
        _ = _agent.Failure.ContinueWith(_ => lifetime.StopApplication(), TaskScheduler.Default);
        if (options.StopWithStdin)
        {
            new Thread(StopAtEndOfInput) { IsBackground = true }.Start();
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (_agent is not null)
        {
            await _agent.DisposeAsync();
            logs.CreateLogger("agent").Stopped();
        }
    }

    private static void ConfigureLogs(ILoggingBuilder logging, LogLevel level)
    {
        // The hosts would log a failure to start with its stack trace; the command line reports it in one line.
        logging.SetMinimumLevel(level)
            .AddFilter("Microsoft", LogLevel.Error)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)
            .AddFilter("Microsoft.AspNetCore.Hosting", LogLevel.None);
        logging.AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
        if (!SystemdHelpers.IsSystemdService())
        {
            logging.AddConsoleFormatter<LineFormatter, ConsoleFormatterOptions>()
                .AddConsole(console => console.FormatterName = nameof(LineFormatter));
        }
    }

    private void StopAtEndOfInput()
    {
        using var input = Console.OpenStandardInput();
        input.CopyTo(Stream.Null);
        lifetime.StopApplication();
    }
}
