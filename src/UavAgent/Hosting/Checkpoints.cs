using System.Diagnostics.CodeAnalysis;
using UavAgent.Core.Library;

namespace UavAgent.Hosting;

/// <summary>
/// Saves the node often enough that a power cut loses at most ten seconds, and no more often, to spare the card.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A MemoryStream holds nothing to dispose.")]
internal sealed class Checkpoints(NodeHost host)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(4);

    /// <summary>Time alone changes the state a little: the budget's day, and the age of reports.</summary>
    private static readonly TimeSpan LongestInterval = TimeSpan.FromMinutes(10);

    private readonly MemoryStream _buffer = new();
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
    /// The snapshot is taken on the node's thread and written off it, so that requests never wait for the card. One at a time.
    /// </summary>
    public async Task SaveAsync(bool always)
    {
        var began = host.Now;
        var snapshot = await host.Loop.AskAsync(() =>
        {
            // Without a catalog the stored snapshot is unread, and must not be overwritten by an empty one.
            var isDue = (always || host.Changed) && host.Catalog != Catalog.Empty;
            host.Changed = false;
            return isDue ? host.Node.Save(_buffer) : default;
        });
        if (snapshot.IsEmpty)
        {
            return;
        }

        try
        {
            host.Parts.Store.SaveState(snapshot.Span);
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
