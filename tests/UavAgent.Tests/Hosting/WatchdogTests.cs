using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Hosting;

namespace UavAgent.Tests.Hosting;

public class WatchdogTests
{
    [Fact]
    public async Task Run_WhileTheNodesThreadHangs_DoesNotFeedSystemd()
    {
        var (time, systemd, loop) = (new FakeTimeProvider(), new Systemd(), new NodeLoop(() => TimeSpan.FromHours(1)));
        using var stop = new CancellationTokenSource();
        using var release = new ManualResetEventSlim();
        loop.Post(release.Wait);
        var looping = loop.RunAsync(stop.Token);
        var feeding = new Watchdog(systemd, TimeSpan.FromSeconds(60), time).RunAsync(loop, stop.Token);

        time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(0, systemd.Fed);

        release.Set();
        await Eventually.True(() =>
        {
            time.Advance(TimeSpan.FromSeconds(15));
            return systemd.Fed >= 3;
        });
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(looping, feeding));
    }

    private sealed class Systemd : ISystemdNotifier
    {
        private int _fed;

        public int Fed => Volatile.Read(ref _fed);

        public bool IsEnabled => true;

        public void Notify(ServiceState state) => Interlocked.Add(ref _fed, $"{state}" == "WATCHDOG=1" ? 1 : 0);
    }
}
