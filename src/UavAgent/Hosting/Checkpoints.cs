namespace UavAgent.Hosting;

/// <summary>
/// Saves the node often enough that a power cut loses at most ten seconds, and no more often, to spare the card.
/// </summary>
internal sealed class Checkpoints(NodeHost host)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(4);

    /// <summary>Time alone changes the state a little: the budget's day, and the age of reports.</summary>
    private static readonly TimeSpan LongestInterval = TimeSpan.FromMinutes(10);

    private long _savedTicks;
    private bool _failed;

    /// <summary>When the last saved snapshot was taken.</summary>
    public TimeSpan? SavedAt => Interlocked.Read(ref _savedTicks) is > 0 and var ticks ? TimeSpan.FromTicks(ticks) : null;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(Interval, host.Parts.Time);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            await SaveAsync(always: _failed || host.Now - SavedAt >= LongestInterval);
        }
    }

    /// <summary>
    /// The snapshot is taken on the node's thread and written off it, so that requests never wait for the card.
    /// </summary>
    public async Task SaveAsync(bool always)
    {
        var began = host.Now;
        var snapshot = await host.Loop.AskAsync(() =>
        {
            var isDue = always || host.Changed;
            host.Changed = false;
            return isDue ? host.Snapshot() : null;
        });
        if (snapshot is null)
        {
            return;
        }

        try
        {
            host.Parts.Store.SaveState(snapshot);
            Interlocked.Exchange(ref _savedTicks, began.Ticks);
            _failed = false;
            host.Parts.Problems.Set("Saving the state", null);
        }
        catch (IOException error)
        {
            _failed = true;
            host.Parts.Problems.Set("Saving the state", error.Message);
        }
    }
}
