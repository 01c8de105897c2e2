using System.Collections.Concurrent;

namespace UavAgent.Hosting;

/// <summary>
/// The one thread that touches the state machine. It is not a pool thread, so a long epoch never keeps Kestrel from serving
/// hits. The queue is bounded by its callers: each has a fixed number of posts outstanding, one for each link, fetch or request.
/// </summary>
/// <param name="turn">Runs before each piece of work and after each wait, and says how long the thread may then sleep.</param>
internal sealed class NodeLoop(Func<TimeSpan> turn)
{
    private readonly ConcurrentQueue<(Action Run, Action? Abandon)> _work = new();
    private readonly object _signal = new();
    private bool _signalled;
    private volatile bool _ended;

    /// <summary>Runs until cancelled, and faults if the work throws: a state machine that has failed must not go on.</summary>
    public Task RunAsync(CancellationToken cancellation) =>
        Task.Factory.StartNew(
            () => Run(cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Post(Action work) => Enqueue(work, abandon: null);

    /// <summary>The task is cancelled if the loop has ended.</summary>
    public Task<T> AskAsync<T>(Func<T> read)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Enqueue(() => answer.SetResult(read()), () => answer.TrySetCanceled());
        return answer.Task;
    }

    public Task DoAsync(Action work) => AskAsync(() =>
    {
        work();
        return true;
    });

    public void Wake()
    {
        lock (_signal)
        {
            _signalled = true;
            Monitor.Pulse(_signal);
        }
    }

    private void Enqueue(Action run, Action? abandon)
    {
        _work.Enqueue((run, abandon));
        Wake();
        if (_ended)
        {
            AbandonAll();
        }
    }

    private void Run(CancellationToken cancellation)
    {
        using var wakeToStop = cancellation.Register(Wake);
        (Action Run, Action? Abandon) current = default;
        try
        {
            while (!cancellation.IsCancellationRequested)
            {
                // Taken first, so that the turn sees everything that happened before this work was posted.
                var hasWork = _work.TryDequeue(out current);
                var sleep = turn();
                if (hasWork)
                {
                    current.Run();
                }
                else
                {
                    Sleep(sleep);
                }
            }
        }
        finally
        {
            _ended = true;
            current.Abandon?.Invoke();
            AbandonAll();
        }
    }

    private void Sleep(TimeSpan longest)
    {
        lock (_signal)
        {
            if (!_signalled)
            {
                Monitor.Wait(_signal, (int)Math.Ceiling(Math.Max(0, longest.TotalMilliseconds)));
            }

            _signalled = false;
        }
    }

    private void AbandonAll()
    {
        while (_work.TryDequeue(out var work))
        {
            work.Abandon?.Invoke();
        }
    }
}
