using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Mavlink.Frames;
using UavAgent.Mavlink.Links;
using UavAgent.Mavlink.Messages;
using UavAgent.Mavlink.Tests.Frames;
using UavAgent.Mavlink.Tests.Support;

namespace UavAgent.Mavlink.Tests;

/// <summary>Faults that take many seconds to show, on a clock that starts in 1970 and jumps.</summary>
public sealed class FlightLinkTests
{
    private static readonly byte[] Heartbeat = new FrameWriter(Sample.Autopilot).Write(Sample.Heartbeat);

    private readonly FakeTimeProvider _clock = new(DateTimeOffset.UnixEpoch);
    private readonly ListLogger _log = new();

    [Fact]
    public async Task RunAsync_PortStaysOpenButSilent_OpensItAgain()
    {
        var link = Link(new FakePort([]));
        await using var running = new Background(link.RunAsync);

        await AdvanceUntil(() => link.State.Counters.Connections == 2);

        Assert.StartsWith("Nothing is arriving", link.State.Problem);
        Assert.InRange(_clock.GetUtcNow() - DateTimeOffset.UnixEpoch, FlightLink.SilenceLimit, TimeSpan.MaxValue);
    }

    [Fact]
    public async Task RunAsync_OnlyNoiseArrives_BlamesTheBaudRateAndOpensAgain()
    {
        var link = Link(new FakePort([0x55, 0xFE, 0x80, 0x00]));
        await using var running = new Background(link.RunAsync);

        await AdvanceUntil(() => link.State is { Counters.Connections: > 1 } state && state.Problem.Contains("baud rate"));
    }

    [Fact]
    public async Task RunAsync_OnlyAGroundStationIsHeard_SaysThatThereIsNoAutopilot()
    {
        var heartbeat = Sample.Heartbeat with { Type = ComponentType.Gcs };
        var link = Link(new FakePort(new FrameWriter(Sample.GroundStation).Write(heartbeat)));
        await using var running = new Background(link.RunAsync);

        await AdvanceUntil(() => link.State.Problem?.Contains("no autopilot's heartbeat") == true);
    }

    [Fact]
    public async Task RunAsync_WriteNeverEnds_GivesUpThePortAndOpensItAgain()
    {
        var link = Link(new FakePort(Heartbeat, WritesHang: true));
        await using var running = new Background(link.RunAsync);

        await AdvanceUntil(() => link.State.Counters is { Connections: > 1, FramesSent: > 0 });
    }

    [Fact]
    public async Task RunAsync_DriverKeepsThrowing_KeepsTryingLogsOnceAndEndsQuietly()
    {
        var opens = 0;
        var link = Link(new FakePort([], OnOpen: () => ObjectDisposedException.ThrowIf(++opens > 0, this)));
        var running = new Background(link.RunAsync);

        await AdvanceUntil(() => opens > 20);
        await running.DisposeAsync();

        Assert.Single(_log.Lines);
        Assert.True(running.Task.IsCompletedSuccessfully);
    }

    [Fact]
    public async Task RunAsync_OnATlog_PlaysItOnceAtItsOwnPace()
    {
        using var folder = new TempFolder();
        var path = folder.Write("flight.tlog", CaptureReaderTests.Tlog(
            [(Sample.Noon, Sample.Heartbeat), (Sample.Noon, Sample.Fix), (Sample.Noon.AddSeconds(2), Sample.Position)]));
        var link = Link(new FileSource(path));
        await using var running = new Background(link.RunAsync);

        await AdvanceUntil(() => link.State.Counters.FramesReceived == 3);
        Assert.InRange(_clock.GetUtcNow() - DateTimeOffset.UnixEpoch, TimeSpan.FromSeconds(2), TimeSpan.MaxValue);
        await AdvanceUntil(() => link.State.Problem == "The capture has ended.");
        await AdvanceUntil(() => _clock.GetUtcNow() > DateTimeOffset.UnixEpoch.AddSeconds(20));

        Assert.True(link.State is { LinkUp: false, Autopilot.System: 7, Counters: { Connections: 1, FramesReceived: 3 } });
    }

    [Fact]
    public async Task ReadParameterAsync_NoAnswer_GivesNullAfterFiveSeconds()
    {
        var reading = Link(new FakePort([])).ReadParameterAsync("MAV_SYSID");
        _clock.Advance(TimeSpan.FromSeconds(5));

        Assert.Null(await reading);
    }

    private FlightLink Link(MavlinkSource source) => new(source, new(), _clock, _log);

    private Task AdvanceUntil(Func<bool> condition) => Eventually.True(() =>
    {
        _clock.Advance(TimeSpan.FromMilliseconds(500));
        return condition();
    });

    /// <summary>A port that delivers the same bytes every second.</summary>
    private sealed record FakePort(byte[] Bytes, bool WritesHang = false, Action OnOpen = null) : MavlinkSource, IConnection
    {
        private TimeProvider Clock { get; init; }

        public override Task<IConnection> OpenAsync(TimeProvider clock, CancellationToken cancellation)
        {
            OnOpen?.Invoke();
            return Task.FromResult<IConnection>(this with { Clock = clock });
        }

        public async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellation)
        {
            await Task.Delay(Bytes.Length > 0 ? TimeSpan.FromSeconds(1) : Timeout.InfiniteTimeSpan, Clock, cancellation);
            Bytes.CopyTo(buffer);
            return Bytes.Length;
        }

        public async ValueTask WriteAsync(ReadOnlyMemory<byte> frame, CancellationToken cancellation) =>
            await Task.Delay(WritesHang ? Timeout.Infinite : 0, cancellation);

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;
    }

    private sealed class ListLogger : ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public IDisposable BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            Lines.Enqueue(formatter(state, exception));
    }
}
