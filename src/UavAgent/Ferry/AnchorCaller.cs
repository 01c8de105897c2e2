using UavAgent.Hosting;
using UavAgent.Peering;

namespace UavAgent.Ferry;

/// <summary>
/// Calls the anchors that the itinerary says are due, one contact at a time. A contact lasts as long as its link, except that
/// the ferry hangs up when it has flown nearer to another anchor or, with no fix to go by, has long had nothing to load.
/// </summary>
internal sealed class AnchorCaller(FerryHost host)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PauseAfterRefusal = TimeSpan.FromSeconds(5);

    /// <summary>With an anchor that answered when the nearest did not, before the nearest is called again.</summary>
    private static readonly TimeSpan LongestStayOffRoute = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestBlindStay = TimeSpan.FromSeconds(60);

    private readonly PeerDialer _dialer = new(host.Peers.Options, host.Parts.Store.Bodies, host.Peers);
    private readonly Dictionary<string, TimeSpan> _notBefore = [];

    public async Task RunAsync(CancellationToken cancellation)
    {
        // A link that has just dropped is the likeliest to come back.
        string? dropped = null;
        while (true)
        {
            var due = await host.Loop.AskAsync(host.Itinerary.AnchorsToCall);
            dropped = await CallAnyAsync([.. due.OrderBy(anchor => anchor != dropped)], cancellation);
            await Task.Delay(Pause, host.Parts.Time, cancellation);
        }
    }

    /// <returns>The anchor that answered, if the link then ended by itself.</returns>
    private async Task<string?> CallAnyAsync(List<string> anchors, CancellationToken cancellation)
    {
        foreach (var anchor in anchors.Where(anchor => _notBefore.GetValueOrDefault(anchor) <= host.Now))
        {
            using var hangUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var contact = _dialer.ContactAsync(anchor, host.Parts.Options.Peers.Addresses[anchor], hangUp.Token);
            await WatchAsync(anchor, contact, hangUp);
            var result = await contact;
            cancellation.ThrowIfCancellationRequested();
            if (result.Outcome == ContactOutcome.Refused)
            {
                host.Parts.Problems.Set(PeerExchange.CallingTopic(anchor), result.Cause);
                _notBefore[anchor] = host.Now + PauseAfterRefusal;
            }
            else if (result.Outcome == ContactOutcome.Ended || hangUp.IsCancellationRequested)
            {
                return hangUp.IsCancellationRequested ? null : anchor;
            }
        }

        return null;
    }

    private async Task WatchAsync(string anchor, Task contact, CancellationTokenSource hangUp)
    {
        var (began, wasAt) = (host.Now, await host.Loop.AskAsync(() => host.Itinerary.At));
        while (await Task.WhenAny(contact, Task.Delay(2 * Pause, host.Parts.Time)) != contact)
        {
            if (await host.Loop.AskAsync(ShouldMoveOn))
            {
                await hangUp.CancelAsync();
            }
        }

        bool ShouldMoveOn() => host.Itinerary.Position is null
            ? host.Now - began > LongestBlindStay && !host.IsFetching && host.Parts.Options.Anchor.Anchors.Count > 1
            : host.Itinerary.At is { } at && at != anchor
                && (at != wasAt || (host.Now - began > LongestStayOffRoute && !host.IsFetching));
    }
}
