using System.Threading.Channels;
using UavAgent.Core.Caching;

namespace UavAgent.Hosting;

/// <summary>
/// Runs policies' background jobs, a step at a time, within a share of one core: after working it rests in proportion. Time
/// spent waiting for the processor counts as work, so a busy machine trains less. Its priority is left alone, because the
/// garbage collector stops every thread until the slowest has answered, and a starved one would hold up requests.
/// </summary>
/// <param name="fault">Told why a job failed, and null when one has succeeded.</param>
internal sealed class TrainingThread(double cpuShare, TimeProvider time, Action<string?> fault) : IWorkScheduler
{
    /// <summary>A policy has two jobs at most. More are those of policies that a new catalog has replaced.</summary>
    private const int MaxJobs = 8;

    /// <summary>Timers are too coarse for a shorter rest, so it is put off until more is owed.</summary>
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(20);

    private readonly Channel<BackgroundJob> _jobs = Channel.CreateBounded<BackgroundJob>(MaxJobs);
    private TimeSpan _restOwed;

    public void Start(BackgroundJob job)
    {
        if (!_jobs.Writer.TryWrite(job))
        {
            job.Abandon();
        }
    }

    /// <summary>Runs until cancelled. It is not a pool thread, so it takes none from the web server.</summary>
    public Task RunAsync(CancellationToken cancellation) =>
        Task.Factory.StartNew(() => Run(cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken cancellation)
    {
        while (true)
        {
            var job = _jobs.Reader.ReadAsync(cancellation).AsTask().GetAwaiter().GetResult();
            while (!job.IsOver)
            {
                var began = time.GetTimestamp();
                RunStep(job);
                Rest(time.GetElapsedTime(began), cancellation);
            }
        }
    }

    /// <summary>The anchor serves well enough without training, so a fault here must not bring it down.</summary>
    private void RunStep(BackgroundJob job)
    {
        try
        {
            job.RunStep();
            if (job.IsOver)
            {
                fault(null);
            }
        }
        catch (Exception error)
        {
            fault($"{error.GetType().Name}: {error.Message}");
            job.Abandon();
        }
    }

    private void Rest(TimeSpan worked, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _restOwed += worked * ((1 / cpuShare) - 1);
        if (_restOwed >= ShortestRest)
        {
            Task.Delay(_restOwed, time, cancellation).GetAwaiter().GetResult();
            _restOwed = TimeSpan.Zero;
        }
    }
}
