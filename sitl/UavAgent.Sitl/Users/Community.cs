using System.Diagnostics;

namespace UavAgent.Sitl.Users;

/// <param name="Patience">How long a user waits for a whole body before giving up.</param>
internal sealed record Habits(double RequestsPerSecond, TimeSpan Tad, TimeSpan Patience);

/// <summary>
/// The users under one anchor. Their requests arrive as a Poisson process, whether or not earlier ones have ended.
/// </summary>
/// <param name="portal">Null while the anchor is not running.</param>
internal sealed class Community(Func<Uri?> portal, Phone phone, Tastes tastes, Habits habits, Random random)
{
    private const int MostWaiting = 2000;

    private readonly Lock _lock = new();
    private int _waiting;

    public Tally Tally { get; private set; } = Tally.Empty;

    public int Waiting => Volatile.Read(ref _waiting);

    /// <summary>
    /// Makes requests for the duration, and returns when the last has ended. Cancelling ends those that wait as unserved.
    /// </summary>
    public async Task RunAsync(TimeSpan duration, CancellationToken giveUp)
    {
        List<Task> requests = [];
        var clock = Stopwatch.StartNew();
        for (var due = NextGap(); due < duration.TotalSeconds; due += NextGap())
        {
            var wait = TimeSpan.FromSeconds(Math.Max(0, due - clock.Elapsed.TotalSeconds));
            await Task.Delay(wait, giveUp).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (giveUp.IsCancellationRequested)
            {
                break;
            }

            requests.RemoveAll(request => request.IsCompletedSuccessfully);
            requests.Add(RequestAsync(tastes.Pick(random), giveUp));
        }

        await Task.WhenAll(requests);
    }

    private double NextGap() => -Math.Log(1 - random.NextDouble()) / habits.RequestsPerSecond;

    private async Task RequestAsync(string id, CancellationToken giveUp)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(giveUp);
        patience.CancelAfter(habits.Patience);
        var outcome = Interlocked.Increment(ref _waiting) > MostWaiting ? Outcome.Unserved("too many users waiting")
            : portal() is { } address ? await phone.FetchAsync(address, id, habits.Tad, patience.Token)
            : Outcome.Unserved("anchor not running");
        lock (_lock)
        {
            Tally = Tally.Plus(Tally.Of(outcome, habits.Tad));
            Interlocked.Decrement(ref _waiting);
        }
    }
}
