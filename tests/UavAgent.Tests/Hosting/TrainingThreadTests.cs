using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using UavAgent.Core.Caching;
using UavAgent.Hosting;

namespace UavAgent.Tests.Hosting;

public sealed class TrainingThreadTests
{
    private readonly WatchedClock _time = new();
    private readonly ConcurrentQueue<string> _faults = new();

    [Fact]
    public Task Run_AtATenthOfACore_RestsNineTimesAsLongAsItWorked() => WhileRunning(async thread =>
    {
        var steps = 0;
        var job = new BackgroundJob(() =>
        {
            _time.Advance(TimeSpan.FromSeconds(1));
            return ++steps < 2;
        });

        thread.Start(job);

        Assert.Equal(9, (await _time.FirstRest.Task.WaitAsync(Eventually.Limit)).TotalSeconds, tolerance: 0.01);
        Assert.Equal(1, steps);
        _time.Advance(TimeSpan.FromSeconds(9));
        await Eventually.True(() => job.IsOver);
        Assert.True(job.Succeeded);
    });

    [Fact]
    public Task Run_AJobThrows_ReportsItAndRunsTheNext() => WhileRunning(async thread =>
    {
        var (bad, good) =
            (new BackgroundJob(() => throw new InvalidOperationException("broken")), new BackgroundJob(() => false));

        thread.Start(bad);
        thread.Start(good);

        await Eventually.True(() => _faults.Count == 2);
        Assert.Equal((true, false, true), (bad.IsOver, bad.Succeeded, good.Succeeded));
        Assert.Equal(["InvalidOperationException: broken", null], _faults);
    });

    [Fact]
    public void Start_WithAFullQueue_AbandonsTheJobAndRunsNothingOnTheCaller()
    {
        var thread = new TrainingThread(0.1, _time, _faults.Enqueue);
        var jobs = Enumerable.Range(0, 9).Select(_ => new BackgroundJob(() => false)).ToList();

        jobs.ForEach(thread.Start);

        Assert.Equal([jobs[^1]], jobs.Where(job => job.IsOver));
        Assert.False(jobs[^1].Succeeded);
    }

    private async Task WhileRunning(Func<TrainingThread, Task> test)
    {
        using var stop = new CancellationTokenSource();
        var thread = new TrainingThread(0.1, _time, _faults.Enqueue);
        var running = thread.RunAsync(stop.Token);
        await test(thread);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
    }

    private sealed class WatchedClock : FakeTimeProvider
    {
        public TaskCompletionSource<TimeSpan> FirstRest { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime, period);
            FirstRest.TrySetResult(dueTime);
            return timer;
        }
    }
}
