using System.Diagnostics;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Links;

namespace UavAgent.Mavlink.Tests.Support;

/// <summary>Work that runs until it is disposed.</summary>
internal sealed class Background : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();

    public Background(Func<CancellationToken, Task> work) => Task = Task.Run(() => work(_stop.Token));

    public Task Task { get; }

    /// <summary>A freshly booted autopilot on a real connection, which first prints its boot text.</summary>
    public static Background Autopilot(Func<CancellationToken, Task<IConnection>> open) => new(async stop =>
    {
        await using var connection = await open(stop);
        await connection.WriteAsync("\n\nInit ArduCopter V4.5.6\n\nFree RAM: 131072\n"u8.ToArray(), stop);
        var (autopilot, parser, clock, buffer) = (new BenchAutopilot(), new FrameParser(), Stopwatch.StartNew(), new byte[2048]);
        var read = connection.ReadAsync(buffer, stop).AsTask();
        while (true)
        {
            if (read.IsCompleted)
            {
                parser.Parse(buffer.AsSpan(0, await read)).ForEach(autopilot.Handle);
                read = connection.ReadAsync(buffer, stop).AsTask();
            }

            foreach (var frame in autopilot.Poll(clock.Elapsed))
            {
                await connection.WriteAsync(frame, stop);
            }

            await Task.WhenAny(read, Task.Delay(50, stop));
        }
    });

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }
}
