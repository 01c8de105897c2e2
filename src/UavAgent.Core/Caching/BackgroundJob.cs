namespace UavAgent.Core.Caching;

/// <summary>
/// Work of a policy's that is too long for the node's thread, such as training. Until <see cref="IsOver"/>, the job alone may
/// touch what its steps use. The policy looks for the result at its next epoch, so the core needs no thread, lock or callback.
/// </summary>
/// <param name="step">Does some milliseconds of the work, and says whether any is left.</param>
internal sealed class BackgroundJob(Func<bool> step)
{
    private volatile bool _isOver;

    public bool IsOver => _isOver;

    /// <summary>False for a job that was abandoned, whose work must not be trusted.</summary>
    public bool Succeeded { get; private set; }

    public void RunStep()
    {
        if (!step())
        {
            Succeeded = true;
            _isOver = true;
        }
    }

    public void Abandon() => _isOver = true;
}

internal interface IWorkScheduler
{
    /// <summary>Sooner or later the job is over: run to its end, or abandoned.</summary>
    void Start(BackgroundJob job);
}

/// <summary>Runs each job at once, which keeps a simulation deterministic.</summary>
internal sealed class InlineScheduler : IWorkScheduler
{
    public static InlineScheduler Instance { get; } = new();

    public void Start(BackgroundJob job)
    {
        while (!job.IsOver)
        {
            job.RunStep();
        }
    }
}
